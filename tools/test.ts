import spawn from 'cross-spawn';

// code-server runs on Linux only. Elsewhere the editor's tests run in desktop VS Code.
const stages =
  process.platform === 'linux'
    ? [['vitest', 'run']]
    : [
        ['vitest', 'run', '--project', 'unit', '--project', 'integration'],
        ['tsx', 'tools/test-desktop.ts'],
      ];

for (const [command, ...args] of stages) {
  const { status } = spawn.sync(command!, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
