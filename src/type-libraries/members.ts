// A type's block of members: its length, the records, and then three arrays of ids, names and the records' offsets.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { type FunctionInfo, type MemberInfo, PARAMETER_FLAGS, type ParameterInfo, type VariableInfo } from "./model.js";
import { NONE, type Segments } from "./segments.js";

const INVOKE_KINDS = new Map<number, FunctionInfo["kind"]>([
  [1, "method"],
  [2, "get"],
  [4, "put"],
  [8, "putref"],
]);
const FUNCTION = { fixedSize: 24, hasCustomData: 0x80, hasDefaults: 0x1000, customData: 48, vararg: 0xffff } as const;
const VARIABLE = { constant: 2, customData: 32 } as const;
const PARAMETER_SIZE = 12;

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
    const record = records.part("a member", at, records.u16(at));
    segments.spend(12 + record.size);
    // A property's later accessors may leave out the name.
    if (nameOffset !== NONE || name === undefined) name = segments.name(nameOffset);
    const member = {
      name,
      id: arrays.u32(4 * index) | 0,
      flags: record.u16(8),
      type: segments.description(record.u32(4)),
    };
    if (index < counts.functions) members.functions.push(readFunction(record, member, segments, pointerSize));
    else members.variables.push(readVariable(record, member, segments));
  }
  return members;
}

function readFunction(
  record: Region,
  member: Omit<MemberInfo, "customData">,
  segments: Segments,
  pointerSize: number,
): FunctionInfo {
  const [traits, count] = [record.u32(16), record.u16(20)];
  const kind = INVOKE_KINDS.get((traits >> 3) & 0xf);
  const parametersAt = record.size - count * PARAMETER_SIZE;
  const defaultsAt = parametersAt - (traits & FUNCTION.hasDefaults ? 4 * count : 0);
  if (!kind || defaultsAt < FUNCTION.fixedSize) throw malformed(`Its function ${member.name} is damaged.`);

  const parameters = Array.from({ length: count }, (_, index): ParameterInfo => {
    const at = parametersAt + index * PARAMETER_SIZE;
    const [name, flags] = [record.u32(at + 4), record.u16(at + 8)];
    const value =
      traits & FUNCTION.hasDefaults && flags & PARAMETER_FLAGS.hasDefault ? record.u32(defaultsAt + 4 * index) : NONE;
    return {
      name: name === NONE ? undefined : segments.name(name),
      type: segments.description(record.u32(at)),
      flags,
      defaultValue: value === NONE ? undefined : segments.value(value),
    };
  });
  const hasCustomData = traits & FUNCTION.hasCustomData && defaultsAt > FUNCTION.customData;
  return {
    ...member,
    customData: segments.customData(hasCustomData ? record.u32(FUNCTION.customData) : NONE),
    kind,
    slot: Math.floor(record.u16(12) / pointerSize),
    isVararg: record.u16(22) === FUNCTION.vararg,
    parameters,
  };
}

function readVariable(record: Region, member: Omit<MemberInfo, "customData">, segments: Segments): VariableInfo {
  return {
    ...member,
    customData: segments.customData(record.size > VARIABLE.customData ? record.u32(VARIABLE.customData) : NONE),
    value: record.u16(12) === VARIABLE.constant ? segments.value(record.u32(16)) : undefined,
  };
}
