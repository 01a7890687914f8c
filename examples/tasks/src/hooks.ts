import { useDispatch, useSelector } from 'react-redux';
import type { RootState, store } from './store';

export const useAppDispatch = useDispatch.withTypes<typeof store.dispatch>();
export const useAppSelector = useSelector.withTypes<RootState>();
