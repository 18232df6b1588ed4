"""What crews, command posts and hospitals see, and how their tablets sign in."""
