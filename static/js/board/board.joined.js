// The server sends a file of this ending as one script, with all that it imports.
import "../page.js";
import "./board.js";
