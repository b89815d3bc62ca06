//! Host functions as typed Rust closures.

use std::error::Error;

use crate::typed::Stack;
use crate::typed::run::signature;
use crate::{Host, Name};

impl Host {
    /// Supplies the import `name`. If the closure fails or panics, the run ends with [`RunError::Host`](crate::RunError).
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let host = Host::new().function("sin", |hlist_pat![x]: HList![f64]| Ok(hlist![x.sin()]));
    /// ```
    #[must_use]
    pub fn function<In: Stack, Out: Stack>(
        self,
        name: impl Into<Name>,
        function: impl Fn(In) -> Result<Out, Box<dyn Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Host {
        self.with(name.into(), signature::<In, Out>(), move |values| {
            let inputs = In::pop_from(values).expect("the signature was checked");
            function(inputs).map(|outputs| outputs.push_onto(values))
        })
    }
}
