"""The methods of Wex et al. (2013, 2014) and Schryen et al. (2015)."""
