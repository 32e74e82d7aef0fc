/* global AudioWorkletProcessor, currentTime, registerProcessor */

// Hands the page each block of its input, with the time of the block's start.
registerProcessor(
  'capture',
  class extends AudioWorkletProcessor {
    process([channels]) {
      if (channels.length > 0) this.port.postMessage({ channels, seconds: currentTime });
      return true;
    }
  },
);
