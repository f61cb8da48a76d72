// Tables for genome scans.

export const tableOf = (rows) => ({ kind: "table", columns: Object.keys(rows[0]), rows });
export const column = (table, name) => table.rows.map((row) => row[name]);
