"""Lower bounds, and branch-and-price on the set-covering model of Rauchecker and Schryen."""
