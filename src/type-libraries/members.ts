// A type's block of members: its length, the records, and then three arrays of ids, names and the records' offsets.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { type FunctionInfo, PARAMETER_FLAGS, type ParameterInfo, type VariableInfo } from "./model.js";
import { NONE, type Segments } from "./segments.js";

const INVOKE_KINDS = new Map<number, FunctionInfo["kind"]>([
  [1, "method"],
  [2, "get"],
  [4, "put"],
  [8, "putref"],
]);
const FUNCTION = { fixedSize: 24, hasCustomData: 0x80, hasDefaults: 0x1000, customData: 48, vararg: 0xffff } as const;
const VARIABLE = { fixedSize: 20, constant: 2, customData: 32 } as const;
const PARAMETER_SIZE = 12;

interface MemberRecord {
  readonly records: Region;
  readonly at: number;
  readonly size: number;
  readonly name: string;
  readonly id: number;
}

export function readMembers(
  block: Region,
  counts: { functions: number; variables: number },
  segments: Segments,
  pointerSize: number,
): { functions: FunctionInfo[]; variables: VariableInfo[] } {
  const count = counts.functions + counts.variables;
  const records = block.part("a type's members", 4, block.u32(0));
  const arrays = block.part("a type's members", 4 + records.size, 12 * count);
  const members = { functions: [] as FunctionInfo[], variables: [] as VariableInfo[] };
  let name: string | undefined;
  for (let index = 0; index < count; index++) {
    const [nameOffset, at] = [arrays.u32(4 * (count + index)), arrays.u32(4 * (2 * count + index))];
    const size = records.u16(at);
    segments.spend(12 + size);
    // A property's later accessors may leave out the name.
    if (nameOffset !== NONE || name === undefined) name = segments.name(nameOffset);
    const record = { records, at, size, name, id: arrays.u32(4 * index) | 0 };
    if (size < VARIABLE.fixedSize) throw damaged(record);
    if (index < counts.functions) members.functions.push(readFunction(record, segments, pointerSize));
    else members.variables.push(readVariable(record, segments));
  }
  return members;
}

function readFunction(record: MemberRecord, segments: Segments, pointerSize: number): FunctionInfo {
  const { records, at, size, name, id } = record;
  const [traits, count] = [records.u32(at + 16), records.u16(at + 20)];
  const kind = INVOKE_KINDS.get((traits >> 3) & 0xf);
  const parametersAt = at + size - count * PARAMETER_SIZE;
  const defaultsAt = parametersAt - (traits & FUNCTION.hasDefaults ? 4 * count : 0);
  if (!kind || defaultsAt < at + FUNCTION.fixedSize) throw damaged(record);
  const hasCustomData = traits & FUNCTION.hasCustomData && defaultsAt > at + FUNCTION.customData;
  const parameters: ParameterInfo[] = [];
  for (let index = 0; index < count; index++) {
    const defaultAt = traits & FUNCTION.hasDefaults ? defaultsAt + 4 * index : undefined;
    parameters.push(readParameter(records, parametersAt + index * PARAMETER_SIZE, defaultAt, segments));
  }
  return {
    name,
    id,
    flags: records.u16(at + 8),
    type: segments.description(records.u32(at + 4)),
    customData: segments.customData(hasCustomData ? records.u32(at + FUNCTION.customData) : NONE),
    kind,
    slot: Math.floor(records.u16(at + 12) / pointerSize),
    isVararg: records.u16(at + 22) === FUNCTION.vararg,
    parameters,
  };
}

function readParameter(records: Region, at: number, defaultAt: number | undefined, segments: Segments): ParameterInfo {
  const [type, name, flags] = [records.u32(at), records.u32(at + 4), records.u16(at + 8)];
  const value = defaultAt !== undefined && flags & PARAMETER_FLAGS.hasDefault ? records.u32(defaultAt) : NONE;
  return {
    name: name === NONE ? undefined : segments.name(name),
    type: segments.description(type),
    flags,
    defaultValue: value === NONE ? undefined : segments.value(value),
  };
}

function readVariable({ records, at, size, name, id }: MemberRecord, segments: Segments): VariableInfo {
  return {
    name,
    id,
    flags: records.u16(at + 8),
    type: segments.description(records.u32(at + 4)),
    customData: segments.customData(size > VARIABLE.customData ? records.u32(at + VARIABLE.customData) : NONE),
    value: records.u16(at + 12) === VARIABLE.constant ? segments.value(records.u32(at + 16)) : undefined,
  };
}

function damaged({ name }: MemberRecord): Error {
  return malformed(`Its member ${name} is damaged.`);
}
