import type { Remarks } from "../mechanism/remarks.js";
import type { Document } from "./document.js";
import type { Forms } from "./forms.js";
import type { Names } from "./names.js";
import type { Quantities } from "./quantities.js";
import type { Sections } from "./sections.js";

/** What each part of a translation works from, and the sections that it adds to. */
export interface Context extends Document {
  readonly quantities: Quantities;
  readonly names: Names;
  readonly forms: Forms;
  readonly sections: Sections;
  readonly remarks: Remarks;
}
