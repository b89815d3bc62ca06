//! The compiler from Imp to the typed machine.
