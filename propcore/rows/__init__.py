"""Models that fall into rows, which a few sums link: each row is made optimal in turn, by a diagram of its rules."""
