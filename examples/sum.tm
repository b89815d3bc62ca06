(* Three small steps, or one big one: try `trace`, with and without --big-step, and with --rules no-plus2. *)
P (P (C 1) (C 2)) (P (C 3) (C 4))
