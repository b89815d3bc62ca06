/* race_4x3.imp for SPIN: one read and one write to a round. */
byte X;

active [4] proctype counter() {
  byte left = 3, seen;
  do
  :: d_step { left > 0 -> seen = X }
     d_step { X = seen + 1; seen = 0; left-- }
  :: left == 0 -> break
  od;
end: false
}

/* Left out of the timed search. `timeout` holds once every counter has stopped. */
#if LEAST > 0
active proctype judge() {
  timeout -> assert(X >= LEAST)
}
#endif
