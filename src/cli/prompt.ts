/** Asks a question on the terminal. */

import { createInterface } from "node:readline"
import * as Effect from "effect/Effect"

/** Gives nothing after Ctrl-C or Ctrl-D. The question goes to stderr, since stdout may be a pipe. */
export const prompt = (question: string, isHidden: boolean): Effect.Effect<string | undefined> =>
  Effect.async((resume) => {
    // readline turns off the terminal's echo, and echoes nothing itself if it has no output.
    const reader = createInterface({
      input: process.stdin,
      output: isHidden ? undefined : process.stderr,
      terminal: true,
    })
    let answer: string | undefined
    reader.on("close", () => {
      if (isHidden || answer === undefined) process.stderr.write("\n")
      resume(Effect.succeed(answer))
    })
    if (isHidden) process.stderr.write(question)
    reader.question(question, (text) => {
      answer = text
      reader.close()
    })
    return Effect.sync(() => reader.close())
  })
