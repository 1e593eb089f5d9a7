using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

// An interop assembly as text, by System.Reflection.Metadata: for each type a line, and a line for each member in order.
// It holds no token and no offset, so the outputs of two importers can be compared.
class Interop(MetadataReader reader) : ISignatureTypeProvider<string, object?>
{
    public static Dictionary<string, List<string>> Describe(string path)
    {
        using var file = new PEReader(File.OpenRead(path));
        var reader = file.GetMetadataReader();
        var interop = new Interop(reader);
        var types = new Dictionary<string, List<string>> { ["<Assembly>"] = [interop.Attributes(reader.GetAssemblyDefinition().GetCustomAttributes())] };
        foreach (var type in reader.TypeDefinitions.Skip(1)) types.Add(interop.Name(type), interop.Lines(reader.GetTypeDefinition(type)).ToList());
        return types;
    }

    IEnumerable<string> Lines(TypeDefinition type)
    {
        var interfaces = type.GetInterfaceImplementations().Select(row => Name(reader.GetInterfaceImplementation(row).Interface));
        var layout = type.GetLayout();
        yield return $"type {(int)type.Attributes:x} : {Name(type.BaseType)} ({string.Join(", ", interfaces.Order(StringComparer.Ordinal))})"
            + (layout.IsDefault ? "" : $" pack {layout.PackingSize} size {layout.Size}") + Attributes(type.GetCustomAttributes());

        foreach (var field in type.GetFields().Select(reader.GetFieldDefinition))
            yield return $"field {reader.GetString(field.Name)} {(int)field.Attributes:x} {field.DecodeSignature(this, null)}"
                + (field.GetOffset() < 0 ? "" : $" at {field.GetOffset()}") + Marshal(field.GetMarshallingDescriptor())
                + Constant(field.GetDefaultValue()) + Attributes(field.GetCustomAttributes());

        var overrides = type.GetMethodImplementations().Select(reader.GetMethodImplementation).ToLookup(row => row.MethodBody, row => Name(row.MethodDeclaration));
        foreach (var handle in type.GetMethods())
        {
            var method = reader.GetMethodDefinition(handle);
            var signature = method.DecodeSignature(this, null);
            var rows = method.GetParameters().Select(reader.GetParameter).ToDictionary(row => row.SequenceNumber);
            var slots = signature.ParameterTypes.Prepend(signature.ReturnType).Select((name, index) => name + (rows.TryGetValue(index, out var row) ? Parameter(row) : "")).ToList();
            yield return $"method {reader.GetString(method.Name)} {(int)method.Attributes:x} {(int)method.ImplAttributes:x} ({string.Join(", ", slots.Skip(1))}) : {slots[0]}"
                + string.Concat(overrides[handle].Select(name => $" overrides {name}")) + Attributes(method.GetCustomAttributes());
        }

        foreach (var property in type.GetProperties().Select(reader.GetPropertyDefinition))
        {
            var (signature, accessors) = (property.DecodeSignature(this, null), property.GetAccessors());
            yield return $"property {reader.GetString(property.Name)} {(int)property.Attributes:x} ({string.Join(", ", signature.ParameterTypes)}) : {signature.ReturnType}"
                + Accessors([accessors.Getter, accessors.Setter, .. accessors.Others]) + Attributes(property.GetCustomAttributes());
        }

        foreach (var raised in type.GetEvents().Select(reader.GetEventDefinition))
            yield return $"event {reader.GetString(raised.Name)} {(int)raised.Attributes:x} {Name(raised.Type)}"
                + Accessors([raised.GetAccessors().Adder, raised.GetAccessors().Remover]) + Attributes(raised.GetCustomAttributes());
    }

    string Accessors(MethodDefinitionHandle[] methods) =>
        $" {{{string.Join(", ", methods.Select(method => method.IsNil ? "-" : reader.GetString(reader.GetMethodDefinition(method).Name)))}}}";

    string Parameter(Parameter row) =>
        (row.Name.IsNil ? "" : $" {reader.GetString(row.Name)}") + ((int)row.Attributes & 0xff) switch { 0 => "", var flags => $" /{flags:x}" }
        + Marshal(row.GetMarshallingDescriptor()) + Constant(row.GetDefaultValue()) + Attributes(row.GetCustomAttributes());

    string Marshal(BlobHandle blob) => blob.IsNil ? "" : $" as {Text(reader.GetBlobBytes(blob))}";

    string Constant(ConstantHandle handle) =>
        handle.IsNil ? "" : $" = {reader.GetConstant(handle).TypeCode} {Convert.ToHexString(reader.GetBlobBytes(reader.GetConstant(handle).Value))}";

    // tlbimp.exe gives attributes in no fixed order.
    string Attributes(CustomAttributeHandleCollection rows) => string.Concat(rows.Select(reader.GetCustomAttribute)
        .Select(row => $" [{Name(row.Constructor).Split('.')[^2].Replace("Attribute::", "")} {Text(reader.GetBlobBytes(row.Value)[2..^2])}]")
        .Select(text => text.Replace(" ]", "]")).Order(StringComparer.Ordinal));

    // Hex, but for runs of letters.
    static string Text(byte[] bytes) => System.Text.RegularExpressions.Regex.Replace(System.Text.Encoding.Latin1.GetString(bytes), @"(?s)([ -~]{5,})|.",
        match => match.Groups[1].Success ? $"'{match.Value}'" : $"{(int)match.Value[0]:x2}");

    string Name(EntityHandle handle) => handle.IsNil ? "" : handle.Kind switch
    {
        HandleKind.TypeDefinition when reader.GetTypeDefinition((TypeDefinitionHandle)handle) is var type => Join(type.Namespace, type.Name),
        HandleKind.TypeReference when reader.GetTypeReference((TypeReferenceHandle)handle) is var type => Join(type.Namespace, type.Name),
        HandleKind.MethodDefinition when reader.GetMethodDefinition((MethodDefinitionHandle)handle) is var method => $"{Name(method.GetDeclaringType())}::{reader.GetString(method.Name)}",
        HandleKind.MemberReference when reader.GetMemberReference((MemberReferenceHandle)handle) is var member => $"{Name(member.Parent)}::{reader.GetString(member.Name)}",
        _ => throw new BadImageFormatException($"Unexpected {handle.Kind}"),
    };

    string Join(StringHandle space, StringHandle name) => $"{reader.GetString(space)}.{reader.GetString(name)}".TrimStart('.');

    public string GetPrimitiveType(PrimitiveTypeCode code) => code.ToString();
    public string GetTypeFromDefinition(MetadataReader _, TypeDefinitionHandle handle, byte kind) => Named(handle, kind);
    public string GetTypeFromReference(MetadataReader _, TypeReferenceHandle handle, byte kind) => Named(handle, kind);
    string Named(EntityHandle handle, byte kind) => (kind == (byte)SignatureTypeKind.ValueType ? "value " : "") + Name(handle);
    public string GetSZArrayType(string element) => $"{element}[]";
    public string GetByReferenceType(string element) => $"{element}&";
    public string GetPointerType(string element) => $"{element}*";
    public string GetPinnedType(string element) => throw new NotSupportedException();
    public string GetArrayType(string element, ArrayShape shape) => throw new NotSupportedException();
    public string GetGenericInstantiation(string type, ImmutableArray<string> arguments) => throw new NotSupportedException();
    public string GetFunctionPointerType(MethodSignature<string> signature) => throw new NotSupportedException();
    public string GetGenericMethodParameter(object? context, int index) => throw new NotSupportedException();
    public string GetGenericTypeParameter(object? context, int index) => throw new NotSupportedException();
    public string GetModifiedType(string modifier, string type, bool isRequired) => throw new NotSupportedException();
    public string GetTypeFromSpecification(MetadataReader _, object? context, TypeSpecificationHandle handle, byte kind) => throw new NotSupportedException();
}
