import { useSwitch } from './useSwitch';

/** Sets how the API server behaves. */
export function Switches() {
  const [latency, setLatency] = useSwitch('latency');
  const [failure, setFailure] = useSwitch('failure');
  return (
    <>
      <label>
        Latency
        <select value={latency} onChange={(event) => setLatency(Number(event.target.value))}>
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
    </>
  );
}
