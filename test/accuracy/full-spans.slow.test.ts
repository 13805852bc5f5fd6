import { testAgainstCpu } from "./against-cpu.js";

testAgainstCpu("beam");
testAgainstCpu("ring-modulator");
