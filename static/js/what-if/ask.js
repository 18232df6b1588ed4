import { on } from "../core/dom.js";
import "./waiting.js";

on("click", "[data-print]", () => print());
