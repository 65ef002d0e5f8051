// The quick tests must start no process. One that needs to belongs in a `.process.test.ts` file.
import childProcess from "node:child_process"
import { syncBuiltinESMExports } from "node:module"

for (const name of ["spawn", "spawnSync", "execFileSync"]) {
  childProcess[name] = (program) => {
    throw new Error(`A quick test started ${program}`)
  }
}
syncBuiltinESMExports()
