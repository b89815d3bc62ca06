(* Under --rules short-circuit this has two different steps. `explore` shows that they meet again. *)
tif (tif ttrue tfalse ttrue) tfalse tfalse
