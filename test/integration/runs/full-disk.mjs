// Preloaded. While the file DISK_FULL exists, writes fail as on a full disk: the first goes halfway, the next not at all.
import fs from 'node:fs';

const isFull = () => fs.existsSync(process.env.DISK_FULL);
const noSpace = () => Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });

const { write } = fs;
fs.write = (fd, data, ...rest) => {
  if (!isFull()) return write(fd, data, ...rest);
  if (fs.fstatSync(fd).size) return process.nextTick(rest.at(-1), noSpace());
  const bytes = Buffer.from(data);
  return write(fd, bytes.subarray(0, bytes.length >> 1), rest.at(-1));
};

const { appendFile } = fs.promises;
fs.promises.appendFile = async (file, text) => {
  if (!isFull()) return appendFile(file, text);
  await appendFile(file, text.slice(0, text.length >> 1));
  throw noSpace();
};
