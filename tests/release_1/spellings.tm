// Constructors of two editions, and the infix forms.
test (if tru then fls else ttrue) (C 0) (P (C 1) (2 + 3)).
