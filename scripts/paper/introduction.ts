import { code, paragraph, type PagePart } from "../pages/markdown.js";

const EXAMPLE = `\
import { boundaryLocus, exactCoefficients, gbdf, stabilityFunction } from "blendode/method";

const method = gbdf(4, 4, 3);                 // k, r, l, and the choice, which is 2 by default
console.log(method.c, method.A, method.U, method.gamma);
console.log(exactCoefficients(method).A);     // BigInt fractions: { numerator, denominator }
console.log(stabilityFunction(method, -10));  // q may also be { re, im }
console.log(boundaryLocus(method));           // closed curves of { re, im }`;

export function introduction(): PagePart {
  return {
    blocks: [
      "<!-- Written by `npm run paper`. To change it, edit scripts/paper/. -->",
      "# The paper, reproduced",
      paragraph(`blendode implements L. Brugnano and C. Magherini, *Blended General Linear Methods
        based on Boundary Value Methods in the Generalized BDF family* (2009). This page lets you
        check that it has the paper's methods, and shows what they cost. \`npm run paper\` derives
        its tables, matrices and figures, and compares each value with the printed one.`),
      paragraph(`A generalized BDF (GBDF) method is a triple (k, r, ℓ): it has order k, solves for
        r stages at once, and uses ℓ old points. A step advances the time by ℓh. The other r − ℓ
        stages are auxiliary points, which lie inside the step's last interval of length h. The
        paper places them in two ways. *Choice 1* spaces them geometrically, with an irrational
        ratio. *Choice 2* halves each gap, which makes every coefficient rational.`),
      paragraph(`\`blendode/method\` builds any triple with ℓ ≤ r and k < ℓ + r, and its \`FAMILY\`
        lists the paper's eight.`),
      code(EXAMPLE, "js"),
    ],
  };
}
