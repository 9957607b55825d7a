export function totalOf(lines) {
  return lines.reduce((sum, line) => sum + line.unitCents * line.quantity, 0);
}

export function percentOf(cents, percent) {
  return Math.round((cents * percent) / 100);
}
