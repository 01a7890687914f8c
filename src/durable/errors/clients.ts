// How the usual HTTP clients word their errors. A plain copy of an error, as createAsyncThunk makes
// it, has only `name`, `message` and `code`, so most rows go by those.

/** An error fits a row if every pattern of the row matches the field of that name. */
export interface ErrorPattern {
  means:
    /** The request or its answer got lost: a network error, a timeout or an abort. */
    | 'lost'
    /** The message, less what its pattern matches, is that of the error that `fetch` threw. */
    | 'wrapped'
    /** The first group of the message's pattern is the HTTP status. */
    | 'status'
    /** The answer could not be parsed. */
    | 'unparsed'
    /** The answer was an HTML page, as a hotel's network or a gateway sends. */
    | 'page'
    /** The server cannot serve the request just now. */
    | 'unavailable';
  name?: RegExp;
  code?: RegExp;
  status?: RegExp;
  type?: RegExp;
  message?: RegExp;
}

// prettier-ignore
export const CLIENTS: readonly ErrorPattern[] = [
  // Any client
  { means: 'lost', name: /^(Abort|Timeout)Error$/ },
  { means: 'unparsed', name: /^SyntaxError$/ },
  // JSON.parse in V8, Safari and Hermes. Firefox does not name the character.
  { means: 'page', message: /(Unexpected|Unrecognized) (token|character):? '?</ },
  { means: 'unparsed', message: /is not valid JSON$|end of JSON input$|JSON at position|^JSON[. ]parse/i },
  // Node's sockets, which axios and superagent pass on
  { means: 'lost', code: /^(ECONN\w+|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EPIPE|E(NET|HOST)UNREACH)$/ },
  // Firefox
  { means: 'lost', message: /^Content-Length header of network response exceeds/ },
  { means: 'lost', message: /^Error in (input|body) stream$/ },
  // Safari
  { means: 'lost', message: /^Load failed( \(.*\))?$/ },
  // import() in Chromium, Firefox and Safari
  { means: 'lost', message: /^(Failed to fetch|error loading) dynamically imported module/ },
  { means: 'lost', message: /^Importing a module script failed/ },
  // XMLHttpRequest
  { means: 'lost', name: /^ProgressEvent$/, type: /^(error|timeout|abort)$/ },
  // React Native
  { means: 'lost', message: /^Network request timed out$/ },
  // Expo. An app's own "fetch failed: 404" is an answer.
  { means: 'lost', message: /^fetch failed: (?!(HTTP |status:? )?[1-5]\d\d\b)/ },
  // axios, and ky for the status
  { means: 'lost', code: /^ERR_(NETWORK|CANCELED)$/ },
  { means: 'lost', message: /^(Network Error|stream has been aborted)$/ },
  { means: 'status', message: /^Request failed with status code (\d+)/ },
  // ky
  { means: 'lost', message: /^Request failed due to a network error/ },
  // superagent in a browser
  { means: 'lost', message: /^Request has been terminated\n/ },
  // ofetch
  { means: 'wrapped', message: /^\[\w+\] ".*": <no response> / },
  { means: 'status', message: /^\[\w+\] ".*?": (\d+)/ },
  // tRPC and Apollo 3
  { means: 'wrapped', name: /^(TRPCClient|Apollo)Error$/, message: /^/ },
  // Apollo
  { means: 'status', message: /^Response not successful: Received status code (\d+)/ },
  { means: 'unparsed', name: /^ServerParseError$/ },
  // urql
  { means: 'wrapped', message: /^\[Network\] / },
  // graphql-request
  { means: 'status', message: /^GraphQL Error \(Code: (\d+)\)/ },
  { means: 'page', message: /^Invalid execution result: [^]*Got:\s*</ },
  { means: 'unparsed', message: /^Invalid execution result: / },
  // Supabase, and RTK Query's `error`
  { means: 'wrapped', message: /^TypeError: / },
  { means: 'lost', message: /^(Abort|Timeout)Error: / },
  { means: 'lost', name: /^FunctionsFetchError$/ },
  // RTK Query
  { means: 'lost', status: /^(FETCH|TIMEOUT)_ERROR$/ },
  { means: 'unparsed', status: /^PARSING_ERROR$/ },
  // Firebase
  { means: 'status', code: /^functions\//, message: /\[(\d+)\]$/ },
  { means: 'unavailable', code: /^functions\/(internal|unavailable|deadline-exceeded|resource-exhausted|unauthenticated)$/ },
  { means: 'lost', code: /^auth\/network-request-failed$/ },
  { means: 'unavailable', code: /^unavailable$/ },
  // Connect
  { means: 'unavailable', name: /^ConnectError$/, message: /^\[(unavailable|unauthenticated)\]/ },
  // grpc-web and Angular
  { means: 'status', message: /^Http response at 400 or 500 level, http status code: (\d+)/ },
  { means: 'status', message: /^Http failure response for .*?: (\d+) / },
];
