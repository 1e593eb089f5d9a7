// A token is a table's number in the top byte, and a row below it (ECMA-335 II.22).
import { TABLE_NAMES, type TableName } from "./schema.js";

export type Token<Table extends TableName = TableName> = number & { readonly table: Table };

export const MAX_ROW = 0xffffff;
const TABLE_NUMBERS = Object.fromEntries(TABLE_NAMES.map((name, number) => [name, number])) as Record<
  TableName,
  number
>;

export function tokenFor<Table extends TableName>(table: Table, row: number): Token<Table> {
  return ((TABLE_NUMBERS[table] << 24) | row) as Token<Table>;
}

export function tableOf<Table extends TableName>(token: Token<Table>): Table {
  return TABLE_NAMES[token >>> 24] as Table;
}

export function rowOf(token: number): number {
  return token & MAX_ROW;
}
