import { useEffect, useState } from 'react';

/** Sets how the API server behaves. It is no flow, so that it stays out of the timeline. */
export function Switches() {
  const [latency, setLatency] = useState('400');
  const [failure, setFailure] = useState(false);
  useEffect(() => {
    fetch(`/api/switches?latency=${latency}&failure=${failure}`, { method: 'PUT' });
  }, [latency, failure]);
  return (
    <div className="row">
      <label>
        Latency
        <select value={latency} onChange={(event) => setLatency(event.target.value)}>
          <option value="0">None</option>
          <option value="400">0.4 s</option>
          <option value="2000">2 s</option>
        </select>
      </label>
      <label>
        <input
          type="checkbox"
          checked={failure}
          onChange={(event) => setFailure(event.target.checked)}
        />
        Make requests fail
      </label>
    </div>
  );
}
