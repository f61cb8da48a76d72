/** What users may give as a table, or as a label for each subject. */
import type { Table } from "../../data/table.ts";
import type { MatrixInput } from "../inputs.ts";
import type { FileInput } from "../source.ts";

export type TableInput = FileInput | Table;
/** A column's name, a file, or a value per subject. */
export type LabelsInput = MatrixInput | (string | number)[];
