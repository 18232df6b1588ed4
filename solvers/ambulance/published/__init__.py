"""The methods of Talarico, Meisel and Sörensen (2015)."""
