// A function's parameters and result, as a managed method has them.
import { IMPLEMENTATION, PARAMETER } from "../../metadata/flags.js";
import { type FunctionInfo, PARAMETER_FLAGS, VT } from "../../type-libraries/model.js";
import { type Attribute, type Signature, type Slot, signatureOf, VOID } from "../definitions.js";
import { type LibraryType, nameOf } from "../library.js";
import { peel } from "./aliases.js";
import { attribute, int32 } from "./attributes.js";
import { fixedValue } from "./constants.js";
import type { Conversion } from "./conversion.js";
import { type Marshalled, marshal, simpleVt } from "./marshalling.js";
import { slotOf } from "./slots.js";

export interface Converted {
  readonly signature: Signature;
  readonly result: Marshalled;
  /** Only the flag PreserveSig. */
  readonly implementation: number;
  readonly attributes: readonly Attribute[];
  readonly hasLoss: boolean;
}

const COPIED_FLAGS = PARAMETER.in | PARAMETER.out | PARAMETER.optional;
const PARAM_ARRAY = attribute("System.ParamArray");
const NOTHING: Marshalled = { type: VOID, vt: VT.void };

/** `names` are those of the parameters. In a pure dispinterface, a `retval` means nothing unless it is asked for. */
export function convertSignature(
  conversion: Conversion,
  owner: LibraryType,
  info: FunctionInfo,
  names: readonly (string | undefined)[],
  isDispinterface: boolean,
): Converted {
  const { library } = owner;
  const declared = simpleVt(library, info.type);
  const isHresult = declared === VT.hresult;
  const takesRetval = isDispinterface ? conversion.options.dispRet && (isHresult || declared === VT.void) : isHresult;
  const last = info.parameters.at(-1);
  const retval = takesRetval && last && last.flags & PARAMETER_FLAGS.retval ? last : undefined;
  const lcid = info.parameters.findIndex(({ flags }) => flags & PARAMETER_FLAGS.lcid);
  const vararg =
    info.isVararg &&
    info.parameters.findLast(
      (parameter) => parameter !== retval && peel(parameter.type, library).description.kind === "safeArray",
    );

  const result = retval
    ? marshal(conversion, library, retval.type, "retval")
    : isHresult
      ? NOTHING
      : marshal(conversion, library, info.type, "result");
  const lost = result.isLost ? ["the result"] : [];
  const parameters = info.parameters.flatMap((parameter, index): Slot | [] => {
    if (parameter === retval || index === lcid) return [];
    const marshalled = marshal(conversion, library, parameter.type, parameter === vararg ? "vararg" : "parameter");
    const name = names[index];
    if (marshalled.isLost) lost.push(name ?? `argument ${index + 1}`);
    const fixed = parameter.defaultValue && fixedValue(parameter.defaultValue, marshalled);
    if (parameter.flags & PARAMETER_FLAGS.hasDefault && !fixed?.constant && !fixed?.attribute)
      conversion.warn(
        "partly-converted",
        `${nameOf(owner).name}.${info.name}: The default value of ${name} ${fixed ? "has no form in .NET" : "is missing from the library"}, so a call without it passes zero.`,
      );
    const attributes = parameter === vararg ? [PARAM_ARRAY] : undefined;
    return slotOf(marshalled, { name, flags: parameter.flags & COPIED_FLAGS, fixed, attributes });
  });
  if (lost.length > 0)
    conversion.warn(
      "pointer-argument",
      `${nameOf(owner).name}.${info.name}: An IntPtr, which you must marshal yourself, stands for ${lost.join(" and ")}.`,
    );
  return {
    signature: signatureOf(slotOf(result), parameters),
    result,
    implementation: isHresult ? 0 : IMPLEMENTATION.preserveSig,
    attributes: lcid < 0 ? [] : [attribute("LCIDConversion", int32(lcid))],
    hasLoss: lost.length > 0,
  };
}
