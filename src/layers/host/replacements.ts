/** The layer of every capability, with a host's own in place of each that it gave. */

import { FileSystem } from "@effect/platform/FileSystem"
import { Path } from "@effect/platform/Path"
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as NodePath from "@effect/platform-node/NodePath"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import { Editor } from "../../services/Editor.js"
import { Executables } from "../../services/Executables.js"
import { Files } from "../../services/Files.js"
import { OutputFiles } from "../../services/OutputFiles.js"
import { Processes } from "../../services/Processes.js"
import { Store } from "../../services/Store.js"
import { TempFiles } from "../../services/TempFiles.js"
import { Transport } from "../../services/Transport.js"
import { Variables } from "../../services/Variables.js"
import { type Capability, capabilities } from "../capabilities.js"
import { tempFilesLayer } from "../files/tempFiles.js"
import { directDisk } from "../node/disk.js"
import { type Connections, transportLayer } from "../node/transport.js"
import { platformDisk } from "../platform/disk.js"
import { filesOfHost, HostFiles } from "./Files.js"
import { HostOutputFiles, outputFilesOfHost } from "./OutputFiles.js"
import { HostProcesses, processesOfHost } from "./Processes.js"
import { HostStore } from "./Store.js"
import { HostTempFiles, tempFilesOfHost } from "./TempFiles.js"
import { HostTransport, transportOfHost } from "./Transport.js"

const REPLACEABLE = [
  FileSystem,
  Path,
  HostFiles,
  HostTempFiles,
  HostOutputFiles,
  HostProcesses,
  HostTransport,
  HostStore,
  Variables,
  Executables,
  Editor,
]

export const haveSameReplacements = (one: Context.Context<never>, other: Context.Context<never>): boolean =>
  REPLACEABLE.every(({ key }) => one.unsafeMap.get(key) === other.unsafeMap.get(key))

export const withReplacements = (host: Context.Context<never>): Layer.Layer<Capability, never, Connections | Store> => {
  const given = <I, S>(tag: Context.Tag<I, S>): S | undefined => Option.getOrUndefined(Context.getOption(host, tag))
  const asItIs = <I, S>(tag: Context.Tag<I, S>): Layer.Layer<I> | undefined => adapted(tag, tag, (service) => service)
  const adapted = <H, HS, I, S>(
    from: Context.Tag<H, HS>,
    to: Context.Tag<I, S>,
    adapt: (service: HS) => S,
  ): Layer.Layer<I> | undefined => {
    const service = given(from)
    return service && Layer.succeed(to, adapt(service))
  }

  const platform = Layer.merge(asItIs(FileSystem) ?? NodeFileSystem.layer, asItIs(Path) ?? NodePath.layer)
  const tempFiles = adapted(HostTempFiles, TempFiles, tempFilesOfHost)
  const transport = given(HostTransport)
  // A program can open only what is on the machine's own disk, which a host's `FileSystem` need not be.
  const forPrograms = tempFiles ?? Layer.provide(Layer.fresh(tempFilesLayer), directDisk)
  const layer = capabilities({
    files: adapted(HostFiles, Files, filesOfHost),
    tempFiles,
    outputFiles: adapted(HostOutputFiles, OutputFiles, outputFilesOfHost),
    processes: adapted(HostProcesses, Processes, processesOfHost),
    variables: asItIs(Variables),
    executables: asItIs(Executables),
    editor: asItIs(Editor),
    store: adapted(HostStore, Store, (store) => store),
    transport: transport
      ? Layer.effect(
          Transport,
          Effect.map(Files, (files) => transportOfHost(transport, files)),
        )
      : Layer.provide(transportLayer, given(FileSystem) ? forPrograms : Layer.empty),
  })
  return Layer.provide(layer, Layer.provide(platformDisk, platform))
}
