// Checks the HAR files that are named against the schema of version 1.2, and prints what is wrong.
import { readFileSync } from 'node:fs';
import validator from 'har-validator';

for (const file of process.argv.slice(2)) {
  await validator.har(JSON.parse(readFileSync(file, 'utf8'))).catch((failure) => {
    for (const error of failure.errors) {
      console.error(`${file}: ${error.dataPath} ${error.message}`);
    }
    process.exitCode = 1;
  });
}
