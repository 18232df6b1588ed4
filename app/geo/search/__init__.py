"""Place search: typed text is parsed (`query`), looked up (`index`) and ranked (`ranking`)."""
