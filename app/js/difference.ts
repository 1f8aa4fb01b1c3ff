/** The one change that turns a text into another. */
export function difference(before: string, after: string): { from: number; to: number; insert: string } {
  const shortest = Math.min(before.length, after.length);
  const isLowSurrogate = (index: number) => (before.charCodeAt(index) & 0xfc00) === 0xdc00;
  let start = 0;
  let end = 0;
  while (start < shortest && before[start] === after[start]) start++;
  if (isLowSurrogate(start)) start--;
  while (end < shortest - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  if (isLowSurrogate(before.length - end)) end--;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}
