import { buildOracle, downloadPackages } from "../support/tools.js";

export function setup() {
  buildOracle();
  downloadPackages();
}
