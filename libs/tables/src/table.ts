export interface Column {
  /** Letters, digits and underscores, at most 64, so that R and SPSS keep it as it is. */
  readonly name: string;
  readonly label: string;
  readonly type: 'number' | 'text';
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  /** Null is a missing value. */
  readonly rows: readonly (readonly (string | number | null)[])[];
}
