import { createRoot } from 'react-dom/client';
import { App } from './app';
import { redeemLink } from './client';

document.documentElement.dataset.theme = localStorage.getItem('rima.theme') ?? 'dark';
// A link that is pasted into the open page changes only the fragment.
addEventListener('hashchange', () => location.reload());
const refusal = await redeemLink();
createRoot(document.getElementById('root')!).render(<App linkRefusal={refusal} />);
