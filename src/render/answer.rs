//! Where a run ended, as its result is reported.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use serde_json::{Map, Value as Json};

use crate::Name;
use crate::semantics::{Config, Exploration, Relation, State, View};

/// A value, or else a stack and a store.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Answer {
    pub value: Option<String>,
    pub view: View,
    /// Whether the run ended, at a value.
    pub is_final: bool,
}

impl Answer {
    /// The result at `config`, whose store shows each of `names`. Only a finished run has a value.
    pub(super) fn at<R: Relation>(relation: &R, config: &Config<R>, finished: bool, names: &BTreeSet<Name>) -> Answer {
        let is_final = finished && relation.is_value(config.term());
        let value = is_final.then(|| relation.result(config.term())).flatten();
        Answer { value, view: config.state().view(), is_final }.showing(names)
    }

    /// The listed outcomes of a search with their indices, in the order of their numbers.
    pub(super) fn of_outcomes<R: Relation>(found: &Exploration<'_, R>, names: &BTreeSet<Name>) -> Vec<(usize, Answer)> {
        let outcomes = found.outcomes().iter();
        let answers =
            outcomes.map(|outcome| Answer::at(found.relation(), outcome.config(), outcome.stuck().is_none(), names));
        let mut answers: Vec<_> = answers.enumerate().collect();
        answers.sort_by(|(_, one), (_, other)| one.sort_key().cmp(other.sort_key()));
        answers
    }

    /// This answer, with a 0 in its store for each of `names` that is not there.
    fn showing(mut self, names: &BTreeSet<Name>) -> Answer {
        if let Some(store) = self.view.store.as_mut().filter(|_| self.value.is_none() && !names.is_empty()) {
            let zeros = names.iter().map(|name| (name.clone(), "0".to_owned()));
            *store = zeros.chain(store.drain(..)).collect::<BTreeMap<_, _>>().into_iter().collect();
        }
        self
    }

    /// The fields `value`, or `stack` and `store`. A store beside a stack is left out when it is empty.
    pub fn fields(&self) -> Map<String, Json> {
        let mut fields = Map::new();
        if let Some(value) = &self.value {
            fields.insert("value".into(), value.as_str().into());
            return fields;
        }
        if let Some(stack) = &self.view.stack {
            fields.insert("stack".into(), stack.as_slice().into());
        }
        if self.view.store.as_ref().is_some_and(|store| fields.is_empty() || !store.is_empty()) {
            fields.insert("store".into(), store_json(&self.view));
        }
        fields
    }

    fn sort_key(&self) -> impl Iterator<Item = (usize, &String)> {
        let stored = self.view.bindings().iter().map(|(_, value)| value);
        self.value.iter().chain(self.view.stack.iter().flatten()).chain(stored).map(|text| (text.len(), text))
    }
}

pub(super) fn store_json(view: &View) -> Json {
    view.bindings().iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
}

impl Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => f.write_str(value),
            None => self.view.fmt(f),
        }
    }
}
