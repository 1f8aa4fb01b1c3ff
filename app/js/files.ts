// Files that can be saved back to, in the browsers that allow it.

import { linkedFile, setLinkedFile } from "./database";

interface Opened {
  file: File;
  handle?: FileSystemFileHandle;
}

declare global {
  interface Window {
    showOpenFilePicker?(): Promise<[FileSystemFileHandle]>;
  }
  interface DataTransferItem {
    getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
  }
  interface FileSystemHandle {
    requestPermission?(options: { mode: "readwrite" }): Promise<PermissionState>;
  }
}

export async function pickFile(): Promise<Opened> {
  if (window.showOpenFilePicker) {
    const [handle] = await window.showOpenFilePicker();
    return { file: await handle.getFile(), handle };
  }
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const picked = new Promise((done) => Object.assign(input, { onchange: done, oncancel: done }));
  document.body.appendChild(input).click();
  await picked;
  input.remove();
  const file = input.files?.[0];
  return file ? { file } : Promise.reject(new Error("cancelled"));
}

export function takePicked(picker: HTMLInputElement): Opened | undefined {
  const file = picker.files?.[0];
  picker.value = "";
  return file && { file };
}

export function onDrop(open: (files: Opened[]) => void): void {
  const take = (event: DragEvent) => {
    const hasFiles = event.dataTransfer?.types.includes("Files");
    if (hasFiles) {
      event.preventDefault();
      event.stopPropagation();
    }
    return hasFiles;
  };
  const dropped = async (event: DragEvent) => {
    const items = take(event) ? [...(event.dataTransfer?.items ?? [])] : [];
    // Both must be asked for before the event is over.
    const asked = items.map(
      (item) =>
        [
          item.getAsFile(),
          isSecureContext ? item.getAsFileSystemHandle?.().catch(() => null) : null,
        ] as const,
    );
    const files: Opened[] = [];
    for (const [file, promised] of asked) {
      const handle = await promised;
      if (file)
        files.push(handle?.kind === "file" ? { file, handle: handle as FileSystemFileHandle } : { file });
    }
    open(files);
  };
  addEventListener("dragover", take, true);
  addEventListener("drop", dropped, true);
}

export async function linkFile(id: string, { file, handle }: Opened): Promise<void> {
  if (handle) await setLinkedFile(id, { handle, modified: file.lastModified });
}

export async function linkedName(id: string): Promise<string | undefined> {
  return (await linkedFile(id))?.handle.name;
}

/** `update` is given the file's bytes and whether something else has changed it. It gives the new bytes, or nothing. */
export async function saveBack(
  id: string,
  update: (old: Uint8Array, isChanged: boolean) => Uint8Array | undefined,
): Promise<boolean> {
  const linked = await linkedFile(id);
  if (!linked) throw new Error("unlinked");
  const { handle, modified } = linked;
  await handle.requestPermission?.({ mode: "readwrite" });
  const old = await handle.getFile();
  const bytes = update(new Uint8Array(await old.arrayBuffer()), old.lastModified !== modified);
  if (!bytes) return false;
  const stream = await handle.createWritable();
  await stream.write(Uint8Array.from(bytes));
  await stream.close();
  await linkFile(id, { file: await handle.getFile(), handle });
  return true;
}
