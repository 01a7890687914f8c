import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { Checkout } from './Checkout';
import { Dashboard } from './Dashboard';
import { Live } from './Live';
import { Outbox } from './Outbox';
import { Places } from './Places';
import { Search } from './Search';
import { store } from './store';
import { Switches } from './Switches';
import { Timeline } from './Timeline';
import { Upload } from './Upload';

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <header>
        <div>
          <h1>redux-orchestra</h1>
          <p>Write down async Redux work as steps, and await, cancel or undo it.</p>
        </div>
        <Switches />
      </header>
      <main>
        <Places />
        <Dashboard />
        <Search />
        <Upload />
        <Checkout />
        <Live />
        <Outbox />
      </main>
      <footer>
        <Timeline />
      </footer>
    </Provider>
  </StrictMode>,
);
