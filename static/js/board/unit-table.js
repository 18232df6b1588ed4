// The table of units in a window of its own. A click on a name selects it on the board.
import { on } from "../core/dom.js";
import "./dispatching.js";
import { askBoardToShow } from "./windows.js";

on("click", "[data-show]", ({ dataset }) => askBoardToShow(dataset.show));
