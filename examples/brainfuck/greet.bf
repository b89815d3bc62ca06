Makes 72 and 105 and 10 in three cells and prints them
++++++++[>+++++++++>+++++++++++++>+<<<-]>.>+.>++.
