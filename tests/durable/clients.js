// The HTTP clients that apps use. Each entry takes a server's URL, and gives the function that writes.
import { createRequire } from 'node:module';
import * as apollo4 from '@apollo/client';
import { deleteApp, initializeApp } from '@firebase/app';
import { getFunctions, httpsCallableFromURL } from '@firebase/functions';
import { configureStore } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { createClient } from '@supabase/supabase-js';
import { createTRPCClient, httpBatchLink, httpLink } from '@trpc/client';
import * as urql from '@urql/core';
import axios from 'axios';
import { GraphQLClient } from 'graphql-request';
import ky from 'ky';
import { ofetch } from 'ofetch';
import superagent from 'superagent';
import WebSocket from 'ws';
import { afterTest } from '../harness/suite.js';

const apollo3 = createRequire(import.meta.url)('apollo-client-3/core/core.cjs');

const MUTATION = 'mutation { save }';

const apollo =
  ({ ApolloClient, HttpLink, InMemoryCache, gql }) =>
  (uri) => {
    const link = new HttpLink({ uri });
    const client = new ApolloClient({
      link,
      cache: new InMemoryCache(),
      devtools: { enabled: false },
    });
    return async () => (await client.mutate({ mutation: gql(MUTATION) })).data;
  };

const trpc = (link) => (url) => () => createTRPCClient({ links: [link({ url })] }).save.mutate();

const supabase = (url) =>
  createClient(url, 'key', {
    auth: { persistSession: false, autoRefreshToken: false },
    realtime: { transport: WebSocket },
  });

let apps = 0;

export const clients = {
  fetch: (url) => async () => {
    const response = await fetch(url, { method: 'POST' });
    if (!response.ok) throw response;
    return response.json();
  },
  ky: (url) => () => ky.post(url).json(),
  ofetch: (url) => () => ofetch(url, { method: 'POST' }),
  axios: (url) => async () => (await axios.post(url, {}, { proxy: false })).data,
  superagent: (url) => async () => (await superagent.post(url)).body,
  tRPC: trpc(httpLink),
  'tRPC, batched': trpc(httpBatchLink),
  'Apollo 3': apollo(apollo3),
  'Apollo 4': apollo(apollo4),
  urql: (url) => async () => {
    const client = new urql.Client({ url, exchanges: [urql.fetchExchange] });
    const { data, error } = await client.mutation(MUTATION, {}).toPromise();
    if (error) throw error;
    return data;
  },
  'graphql-request': (url) => () => new GraphQLClient(url).request(MUTATION),
  'Supabase, throw error': (url) => async () => {
    const { data, error } = await supabase(url).from('rows').insert({});
    if (error) throw error;
    return data;
  },
  'Supabase, throwOnError': (url) => async () =>
    (await supabase(url).from('rows').insert({}).throwOnError()).data,
  'Supabase, throw result': (url) => async () => {
    const result = await supabase(url).from('rows').insert({});
    if (result.error) throw result;
    return result.data;
  },
  'Supabase functions': (url) => async () => {
    const { data, error } = await supabase(url).functions.invoke('save');
    if (error) throw error;
    return data;
  },
  'RTK Query': (baseUrl) => {
    const api = createApi({
      baseQuery: fetchBaseQuery({ baseUrl }),
      endpoints: (build) => ({
        save: build.mutation({ query: () => ({ url: '', method: 'POST' }) }),
      }),
    });
    const store = configureStore({
      reducer: { api: api.reducer },
      middleware: (get) =>
        get({ serializableCheck: false, immutableCheck: false }).concat(api.middleware),
    });
    return () => store.dispatch(api.endpoints.save.initiate()).unwrap();
  },
  Firebase: (url) => {
    const app = initializeApp({ projectId: 'test' }, `app-${apps++}`);
    afterTest(() => deleteApp(app));
    return async () => (await httpsCallableFromURL(getFunctions(app), url)()).data;
  },
};
