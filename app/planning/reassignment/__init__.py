"""When to take a unit off lesser work for a life: the advice in each plan."""
