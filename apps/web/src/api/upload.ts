import { apiUrl, noAnswer, refusal } from './client';
import { noteActivity } from './headers';

/** Streams a file from disk. Unlike fetch, XMLHttpRequest tells how far it has come. */
export function sendFile(
  assetId: string,
  file: File,
  onSent: (bytes: number) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const warn = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', warn);
    request.upload.onprogress = ({ loaded }) => {
      noteActivity();
      onSent(loaded);
    };
    request.onloadend = () => {
      window.removeEventListener('beforeunload', warn);
      if (request.status === 200) resolve();
      else reject(request.status ? refusal(request.status, request.responseText) : noAnswer());
    };
    request.open('PUT', apiUrl(`/assets/${assetId}/content`));
    request.setRequestHeader('Content-Type', 'application/octet-stream');
    request.send(file);
  });
}
