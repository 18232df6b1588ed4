"""Questions about the plan. Each works on a copy of the situation, and changes nothing."""
