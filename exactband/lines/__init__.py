"""From the lines l1 and l2 of a band to its crossing points a_i and b_i."""
