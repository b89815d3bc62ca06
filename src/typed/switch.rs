//! The many-way branch on an `i64`.

use foldhash::HashSet;

use super::code::Code;
use super::dynamic::Problem;
use super::shape::{Agree, Join, Top};
use super::{Fragment, Scope, Stack, TProg, TypeError};
use crate::code::Instr;

/// A `switch` that is being written, with the numbers that it has listed.
pub(super) struct Cases(Code, HashSet<i64>);

impl Cases {
    pub fn on(key: Code) -> Cases {
        Cases(key.push(Instr::Switch), HashSet::default())
    }

    /// An arm that lists no number could never run, and is left out.
    pub fn arm(mut self, keys: impl IntoIterator<Item = i64>, arm: Code) -> Result<Cases, TypeError> {
        let keys = Vec::from_iter(keys);
        match keys.iter().find(|&&key| !self.1.insert(key)) {
            Some(&key) => Err(TypeError::new(Problem::RepeatedKey(key), None)),
            None if keys.is_empty() => Ok(self),
            None => Ok(Cases(self.0.push(Instr::case(keys)).then(arm), self.1)),
        }
    }

    pub fn otherwise(self, arm: Code) -> Code {
        if arm.is_empty() { self.0 } else { self.0.push(Instr::Else).then(arm) }.push(Instr::End)
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pops an `i64` and runs the arm that lists it, or else `otherwise`. All must leave the same stack.
    ///
    /// The numbers are run-time data, so one that is listed twice is an error here, while generating.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// let months = [(vec![2], 28), (vec![4, 6, 9, 11], 30)];
    /// let arms = months.map(|(months, days)| (months, TProg::new().i64(days)));
    /// let days: TProg<HList![i64], HList![i64]> = TProg::new().switch(arms, |p| p.i64(31))?;
    /// assert_eq!(days.denote(hlist![9]), hlist![30]);
    /// # Ok::<(), stackwright::typed::TypeError>(())
    /// ```
    pub fn switch<S: Stack, Start: Stack, Listed: Stack, Other: Stack, K, Keys: IntoIterator<Item = i64>>(
        self,
        arms: impl IntoIterator<Item = (Keys, Fragment<'s, Start, Listed>)>,
        otherwise: impl FnOnce(Fragment<'s, S, S>) -> TProg<S, Other, Scope<'s, K>>,
    ) -> Result<Fragment<'s, In, Listed>, TypeError>
    where
        Out: Top<i64, Rest = S>,
        K: Join<S, Start> + Agree<Listed, Other>,
    {
        let cases = arms.into_iter().try_fold(Cases::on(self.code), |cases, (keys, arm)| cases.arm(keys, arm.code))?;
        Ok(TProg::trusting(cases.otherwise(otherwise(TProg::new()).code)))
    }
}
