"""True times: what an operation's finished jobs say about the times that it plans with."""
