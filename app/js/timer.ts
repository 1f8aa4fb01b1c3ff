// A worker's timers keep their pace in a hidden tab, where the page's own slow down to one a minute.

self.onmessage = ({ data: [id, milliseconds] }: MessageEvent<[number, number]>) => {
  setTimeout(() => self.postMessage(id), milliseconds);
};
