import type { Step } from 'redux-orchestra';
import { useAppDispatch } from './hooks';

/** Gives a function that runs a step, and says whether it worked. The device may be full, for one. */
export function useSave() {
  const dispatch = useAppDispatch();
  return (step: Step): Promise<boolean> =>
    dispatch([step]).then(
      () => true,
      (error) => {
        alert(`This change could not be stored on your device. ${error.message}`);
        return false;
      },
    );
}
