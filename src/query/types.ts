// The types of a declaration. They read each endpoint's argument and result from its `Types` field.
import type { BuiltStep } from '../core/types/steps.js';
import type { OutboxOptions, OutboxState } from './outbox.js';

type Endpoints<A> = A extends { endpoints: infer All } ? All : never;

/** The names of the endpoints that have this kind of definition. */
type NamesWith<A, Definition extends string> = string &
  {
    [Name in keyof Endpoints<A>]: Endpoints<A>[Name] extends { Types: infer Types }
      ? Definition extends keyof Types
        ? Name
        : never
      : never;
  }[keyof Endpoints<A>];

type Mutation<A> = NamesWith<A, 'MutationDefinition'>;
type PlainQuery<A> = NamesWith<A, 'QueryDefinition'>;
type Query<A> = PlainQuery<A> | NamesWith<A, 'InfiniteQueryDefinition'>;

type TypeOf<A, Name, Field extends string> = Name extends keyof Endpoints<A>
  ? Endpoints<A>[Name] extends { Types: Record<Field, infer Type> }
    ? Type
    : never
  : never;
type ArgOf<A, Name> = TypeOf<A, Name, 'QueryArg'>;
type DataOf<A, Name> = TypeOf<A, Name, 'ResultType'>;

type Id = string | number;

/** TypeScript does not look for excess fields in what a function returns. */
type Exactly<Given, Row> = Given & Record<Exclude<keyof Given, keyof Row>, never>;

type FieldsWithRow<Data, IdField extends PropertyKey> = {
  [Field in keyof Data]-?: NonNullable<Data[Field]> extends Record<IdField, unknown>
    ? Field
    : never;
}[keyof Data];

/** The last parameters of a method. Data that wraps its row has to say where. `NoRow` is for data with none. */
type RowOptions<Data, IdField extends PropertyKey, More, NoRow> = 0 extends 1 & Data
  ? [options?: { at?: string } & More]
  : [Data] extends [Record<IdField, unknown>]
    ? [options?: { at?: undefined } & More]
    : [Data] extends [object]
      ? [FieldsWithRow<Data, IdField>] extends [never]
        ? NoRow
        : [options: { at: FieldsWithRow<Data, IdField> } & More]
      : NoRow;

type Rows<Row> = readonly Row[] | { ids: readonly unknown[]; entities: Partial<Record<Id, Row>> };

interface ListOptions<Row, Data, Arg> {
  /** Whether the list for this argument has the row. Default: yes. */
  has?(row: Row, arg: Arg): boolean;
  /** A new row goes first, and not last. */
  first?: boolean;
  /** Where the data has its rows: an array, or an entity adapter's state. An infinite query's gets one page. */
  rows?(data: Data): Rows<Row>;
  /** The data of a list whose argument names a row that the server does not have yet. Default: `[]`. */
  empty?: Data;
}

/** One kind of row: the mutations that change it, and the queries that show it. */
export interface Kind<A, Row, IdField extends PropertyKey = 'id'> {
  /** Names the field that has the id, if that is not `id`. */
  id<Field extends keyof Row>(field: Field): Kind<A, Row, Field>;
  /** Names the field that the server checks for conflicts, so that the user's own writes cause none. */
  version(field: keyof Row): this;
  /** `toRow` gives the row to show until the server has answered. It gets a new local id. */
  create<Name extends Mutation<A>, Given extends Row & Record<IdField, Id>>(
    name: Name,
    toRow: (arg: ArgOf<A, Name>, localId: number) => Exactly<Given, Row>,
    ...options: RowOptions<NonNullable<DataOf<A, Name>>, IdField, unknown, []>
  ): this;
  /** `toFields` gives the row's id, and the fields that the write sets. */
  update<Name extends Mutation<A>, Given extends Partial<Row> & Record<IdField, Id>>(
    name: Name,
    toFields: (arg: ArgOf<A, Name>) => Exactly<Given, Row>,
    ...options: RowOptions<NonNullable<DataOf<A, Name>>, IdField, unknown, []>
  ): this;
  remove<Name extends Mutation<A>>(
    name: Name,
    toId: (arg: ArgOf<A, Name>) => Row[IdField & keyof Row],
  ): this;
  list<Name extends Query<A>>(
    name: Name,
    ...options: DataOf<A, Name> extends readonly Row[]
      ? [options?: ListOptions<Row, DataOf<A, Name>, ArgOf<A, Name>>]
      : [options: ListOptions<Row, DataOf<A, Name>, ArgOf<A, Name>> & { rows: unknown }]
  ): this;
  /** With `fromList`, a row that was never fetched by itself is taken from a list in an outage. */
  one<Name extends PlainQuery<A>>(
    name: Name,
    toId: (arg: ArgOf<A, Name>) => Id,
    ...options: RowOptions<NonNullable<DataOf<A, Name>>, IdField, { fromList?: boolean }, [never]>
  ): this;
}

export interface OfflineOptions<A, State, Kinds extends string> extends Omit<
  OutboxOptions<State>,
  'owner' | 'flows'
> {
  /** The user's id, or nothing while nobody is signed in. */
  owner(state: State): Id | null | undefined;
  /** Declares each kind of row, under a name of your choice. */
  rows(kind: <Row>() => Kind<A, Row>): Record<Kinds, object>;
  /** Queries that have no rows, and are only stored. */
  keep?: readonly Query<A>[];
  /** More durable flows for the same outbox. */
  flows?: OutboxOptions<State>['flows'];
}

/** A held write. `dependents` counts the writes that a discard would drop with it. */
export type Refused<A> = {
  [Name in Mutation<A>]: {
    jobId: string;
    endpoint: Name;
    arg: ArgOf<A, Name>;
    error: unknown;
    dependents: number;
  };
}[Mutation<A>];

export interface RowStatus<A> {
  /** A React key that stays when the row gets the server's id. */
  key: string;
  isUnsent: boolean;
  refused: Refused<A> | undefined;
}

/** For a union of endpoints, an argument has to fit them all. */
type ArgOfAll<A, Names extends string> = {
  [Name in Names]: (arg: ArgOf<A, Name>) => void;
}[Names] extends (arg: infer Arg) => void
  ? Arg
  : never;

export interface Offline<A, Kinds extends string> {
  /** A thunk that follows the owner. Its dispatch gives the function that ends it. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- any store's dispatch has to fit
  start(): (dispatch: any, getState: () => unknown) => () => void;
  /** A step that sends a held write again. With `arg`, it is sent with that, under a new key. */
  retry<Name extends Mutation<A>>(
    refused: { jobId: string; endpoint: Name },
    arg?: ArgOfAll<A, Name>,
  ): BuiltStep<boolean>;
  selectRow(state: { outbox: OutboxState }, kind: Kinds, id: Id): RowStatus<A>;
  selectRefused(state: { outbox: OutboxState }): readonly Refused<A>[];
  /** Is true from a named request's outage until a named request gets an answer. */
  selectIsOffline(state: { outbox: OutboxState }): boolean;
}
