// Makes .venv from requirements.txt, unless that was done, and generates the Protobuf classes.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';

const windows = process.platform === 'win32';
const python = windows ? '.venv/Scripts/python.exe' : '.venv/bin/python';
const installed = '.venv/requirements.txt';

function run(program, ...args) {
  execFileSync(program, args, { stdio: 'inherit' });
}

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync('requirements.txt'))) {
  run(windows ? 'python' : 'python3', '-m', 'venv', '--clear', '.venv');
  run(python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--requirement', 'requirements.txt');
  copyFileSync('requirements.txt', installed);
}

mkdirSync('dist', { recursive: true });
run(
  python,
  '-m',
  'grpc_tools.protoc',
  '-Ischemas',
  '--python_out=dist',
  '--pyi_out=dist',
  'order.proto',
  'price.proto',
);
