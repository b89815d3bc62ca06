//! Declaring records and sums, which may name each other in any order.

use std::fmt;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use foldhash::{HashMap, HashSet};

use super::data::{ConstructorDefinition, DataDefinition};
use super::graph::{self, Needs};
use super::{DataType, Type};
use crate::Name;

/// The type of a field, which may name a type that is still being declared.
// In postfix, so that nothing recurses however deeply it nests.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeExpr(Vec<Token>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Token {
    Known(Type),
    Named(Name),
    Member(usize),
    Array,
    Fn { inputs: usize, outputs: usize },
}

impl From<Type> for TypeExpr {
    fn from(ty: Type) -> TypeExpr {
        TypeExpr(vec![Token::Known(ty.interned())])
    }
}

impl TypeExpr {
    /// The type of this name among those that are declared together.
    pub fn named(name: impl Into<Name>) -> TypeExpr {
        TypeExpr(vec![Token::Named(name.into())])
    }

    /// The type at this place, from 0, among those that are declared together. Their names may then repeat.
    pub fn nth(index: usize) -> TypeExpr {
        TypeExpr(vec![Token::Member(index)])
    }

    /// An array of this.
    #[must_use]
    pub fn array(mut self) -> TypeExpr {
        self.0.push(Token::Array);
        self
    }

    /// A function, with both sides top first.
    pub fn function(inputs: Vec<TypeExpr>, outputs: Vec<TypeExpr>) -> TypeExpr {
        let last = Token::Fn { inputs: inputs.len(), outputs: outputs.len() };
        let mut parts = inputs.into_iter().chain(outputs).map(|part| part.0);
        let mut tokens = parts.next().unwrap_or_default();
        tokens.extend(parts.flatten().chain([last]));
        TypeExpr(tokens)
    }

    /// The same, with each reference to a declaration replaced as `member` says, and every closed part one token.
    fn substitute(&self, member: &dyn Fn(usize) -> Token) -> TypeExpr {
        let mut tokens: Vec<Token> = Vec::new();
        for token in &self.0 {
            let count = match *token {
                Token::Array => 1,
                Token::Fn { inputs, outputs } => inputs + outputs,
                Token::Known(_) | Token::Named(_) | Token::Member(_) => 0,
            };
            let known = |token: &Token| if let Token::Known(ty) = token { Some(*ty) } else { None };
            let parts: Option<Vec<Type>> = tokens[tokens.len() - count..].iter().map(known).collect();
            tokens.truncate(tokens.len() - parts.as_ref().map_or(0, Vec::len));
            tokens.push(match (token, parts) {
                (Token::Member(index), _) => member(*index),
                (Token::Array, Some(parts)) => Token::Known(Type::array(parts[0])),
                (&Token::Fn { inputs, .. }, Some(parts)) => {
                    Token::Known(Type::function(&parts[..inputs], &parts[inputs..]))
                }
                _ => token.clone(),
            });
        }
        TypeExpr(tokens)
    }

    /// The type, if the expression names no declaration.
    pub(crate) fn closed(&self) -> Option<Type> {
        if let [Token::Known(ty)] = self.substitute(&Token::Member).0[..] { Some(ty) } else { None }
    }
}

/// A record or sum that is about to be declared: see [`DataType::declare`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Declaration {
    name: Name,
    constructors: Vec<(Name, Vec<TypeExpr>)>,
}

impl Declaration {
    /// A type with no constructors yet.
    pub fn new(name: impl Into<Name>) -> Declaration {
        Declaration { name: name.into(), constructors: Vec::new() }
    }

    /// Adds a constructor.
    #[must_use]
    pub fn constructor(mut self, name: impl Into<Name>, fields: impl IntoIterator<Item = TypeExpr>) -> Declaration {
        self.constructors.push((name.into(), fields.into_iter().collect()));
        self
    }

    fn fields_mut(&mut self) -> impl Iterator<Item = &mut TypeExpr> {
        self.constructors.iter_mut().flat_map(|(_, fields)| fields)
    }

    /// Replaces each name with its place, and gives the places that the declaration mentions.
    fn resolve(&mut self, places: &HashMap<Name, Option<usize>>, count: usize) -> Result<Vec<usize>, String> {
        if Type::is_built_in(self.name.as_str()) {
            return Err("a built-in type has this name".to_owned());
        }
        let mut seen = HashSet::default();
        if let Some((name, _)) = self.constructors.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(format!("it has two constructors named `{name}`"));
        }
        let mut mentioned = Vec::new();
        for token in self.fields_mut().flat_map(|field| &mut field.0) {
            if let Token::Named(name) = token {
                let place = places.get(name).ok_or_else(|| format!("there is no type `{name}`"))?;
                *token = Token::Member(place.ok_or_else(|| format!("two types are named `{name}`"))?);
            }
            if let Token::Member(place) = *token {
                mentioned.push(Some(place).filter(|&place| place < count).ok_or(format!("there is no type {place}"))?);
            }
        }
        Ok(mentioned)
    }

    fn needs(&self) -> Vec<Needs> {
        let of_fields = |fields: &[TypeExpr]| {
            let mut needs = Needs { members: Vec::new(), depth: 0 };
            for field in fields {
                match field.0[..] {
                    [Token::Member(member)] => needs.members.push(member),
                    [Token::Known(Type::Data(data))] => needs.depth = needs.depth.max(data.definition().depth),
                    _ => {}
                }
            }
            needs
        };
        self.constructors.iter().map(|(_, fields)| of_fields(fields)).collect()
    }
}

impl DataType {
    /// Declares types that may name each other, and gives them in the same order.
    ///
    /// ```
    /// use stackwright::data::{DataType, Declaration, TypeExpr};
    /// use stackwright::{Type, Value};
    ///
    /// let list = Declaration::new("list").constructor("nil", []);
    /// let list = DataType::declare(vec![list.constructor("cons", [Type::I64.into(), TypeExpr::named("list")])])?[0];
    /// assert_eq!(Value::zero(list.into()).to_string(), "nil");
    /// # Ok::<(), stackwright::data::DeclareError>(())
    /// ```
    pub fn declare(mut declarations: Vec<Declaration>) -> Result<Vec<DataType>, DeclareError> {
        let names: Vec<Name> = declarations.iter().map(|declaration| declaration.name.clone()).collect();
        let refuse = |index: usize, problem| DeclareError { index, name: names[index].clone(), problem };
        let mut places = HashMap::default();
        for (index, name) in names.iter().enumerate() {
            places.entry(name.clone()).and_modify(|place| *place = None).or_insert(Some(index));
        }
        let resolved = declarations.iter_mut().enumerate().map(|(index, declaration)| {
            declaration.resolve(&places, names.len()).map_err(|problem| refuse(index, problem))
        });
        let edges = resolved.collect::<Result<Vec<_>, _>>()?;

        // Each cycle is interned alone and in order of name, so a type is the same whatever is declared beside it.
        let mut tokens: Vec<Token> = (0..names.len()).map(Token::Member).collect();
        let mut declared = vec![None; names.len()];
        for mut members in graph::components(&edges) {
            members.sort_by_key(|&member| (&names[member], member));
            members.iter().enumerate().for_each(|(place, &member)| tokens[member] = Token::Member(place));
            let mut group: Vec<Declaration> = members.iter().map(|&member| declarations[member].clone()).collect();
            for field in group.iter_mut().flat_map(Declaration::fields_mut) {
                *field = field.substitute(&|member| tokens[member].clone());
            }
            let types = intern(group, graph::is_cycle(&members, &edges)).map_err(|place| {
                refuse(members[place], "it has no finite value, since every constructor needs another".to_owned())
            })?;
            for (member, ty) in members.into_iter().zip(types) {
                (tokens[member], declared[member]) = (Token::Known(ty.into()), Some(ty));
            }
        }
        Ok(declared.into_iter().flatten().collect())
    }
}

/// Fails with the place of a type that has no finite value.
fn intern(group: Vec<Declaration>, recursive: bool) -> Result<Vec<DataType>, usize> {
    static INTERNED: LazyLock<Mutex<HashMap<Vec<Declaration>, Vec<DataType>>>> = LazyLock::new(Mutex::default);
    let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(types) = interned.get(&group) {
        return Ok(types.clone());
    }
    let needs: Vec<Vec<Needs>> = group.iter().map(Declaration::needs).collect();
    let shallowest = graph::shallowest(&needs).into_iter().enumerate().map(|(place, found)| found.ok_or(place));
    let (depths, shallowest): (Vec<usize>, Vec<usize>) = shallowest.collect::<Result<_, _>>()?;
    let define = |((declaration, depth), first): ((&Declaration, usize), usize)| {
        let by_name = declaration.constructors.iter().map(|(name, _)| name.clone()).zip(0..).collect();
        let (name, constructors, zero) = (declaration.name.clone(), OnceLock::new(), OnceLock::new());
        DataType::leak(DataDefinition { name, recursive, depth, first, by_name, constructors, zero })
    };
    let types: Vec<DataType> = group.iter().zip(depths).zip(graph::zeros(&needs, &shallowest)).map(define).collect();
    let close = |field: &TypeExpr| field.substitute(&|place| Token::Known(types[place].into())).closed();
    for (declaration, &ty) in group.iter().zip(&types) {
        let constructors = declaration.constructors.iter().enumerate().map(|(index, (name, fields))| {
            let fields = fields.iter().map(close).collect::<Option<_>>().expect("every name was resolved");
            ConstructorDefinition::new(ty, index, name.clone(), fields)
        });
        ty.definition().constructors.get_or_init(|| constructors.collect());
    }
    Ok(interned.entry(group).or_insert(types).clone())
}

/// Why types could not be declared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeclareError {
    index: usize,
    name: Name,
    problem: String,
}

impl DeclareError {
    /// The place of the declaration at fault, from 0.
    pub fn index(&self) -> usize {
        self.index
    }
}

impl fmt::Display for DeclareError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the type `{}` cannot be declared: {}", self.name, self.problem)
    }
}

impl std::error::Error for DeclareError {}
