using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text;

record Difference(string What, string Before, string After);

/// All that System.Reflection.Metadata reads differently from two files. Bytes are given as Latin-1 text.
static class Differences
{
    public static List<Difference> Between(string before, string after)
    {
        using var a = new PEReader(File.OpenRead(before));
        using var b = new PEReader(File.OpenRead(after));
        return [.. Facts(a).Zip(Facts(b))
            .Where(pair => pair.First != pair.Second)
            .Select(pair => new Difference(pair.First.What, pair.First.Value, pair.Second.Value))];
    }

    static IEnumerable<(string What, string Value)> Facts(PEReader image)
    {
        var m = image.GetMetadataReader(MetadataReaderOptions.None);
        var headers = image.PEHeaders;
        string S(StringHandle handle) => m.GetString(handle);
        string B(BlobHandle handle) => Text(m.GetBlobBytes(handle));
        string Text(byte[] bytes) => Encoding.Latin1.GetString(bytes);
        int T(EntityHandle handle) => MetadataTokens.GetToken(handle);
        IEnumerable<int> Rows(TableIndex table) => Enumerable.Range(1, m.GetTableRowCount(table));

        yield return ("rows", string.Join(' ', Enum.GetValues<TableIndex>().Select(m.GetTableRowCount)));
        yield return ("platform", $"{headers.CoffHeader.Machine} {headers.CoffHeader.Characteristics} {headers.PEHeader!.AddressOfEntryPoint} "
            + $"{headers.CorHeader!.Flags & ~CorFlags.StrongNameSigned} {headers.CorHeader.EntryPointTokenOrRelativeVirtualAddress} {m.MetadataVersion}");
        yield return ("mvid", $"{m.GetGuid(m.GetModuleDefinition().Mvid)}");
        foreach (var entry in image.ReadDebugDirectory())
            yield return ("debug", $"{entry.Type} {entry.Stamp} {Text([.. image.GetEntireImage().GetContent(entry.DataPointer, entry.DataSize)])}");
        var win32 = headers.PEHeader.ResourceTableDirectory;
        if (win32.Size > 0) yield return ("win32", Text([.. image.GetSectionData(win32.RelativeVirtualAddress).GetContent()]));

        if (m.IsAssembly)
        {
            var assembly = m.GetAssemblyDefinition();
            yield return ("assembly", $"{S(assembly.Name)} {assembly.Version} {S(assembly.Culture)} {(int)assembly.Flags | 1} {assembly.HashAlgorithm}");
            yield return ("key", B(assembly.PublicKey));
        }
        foreach (var x in m.AssemblyReferences.Select(m.GetAssemblyReference))
        {
            yield return ("reference", $"{S(x.Name)} {x.Version} {S(x.Culture)} {x.Flags} {B(x.HashValue)}");
            yield return ("token", B(x.PublicKeyOrToken));
        }
        foreach (var x in m.AssemblyFiles.Select(m.GetAssemblyFile)) yield return ("file", $"{S(x.Name)} {B(x.HashValue)}");
        foreach (var x in m.TypeReferences.Select(m.GetTypeReference)) yield return ("typeref", $"{T(x.ResolutionScope)} {S(x.Namespace)} {S(x.Name)}");
        foreach (var x in m.TypeDefinitions.Select(m.GetTypeDefinition))
            yield return ("type", $"{x.Attributes} {S(x.Namespace)} {S(x.Name)} {T(x.BaseType)} {x.GetFields().Count} {x.GetMethods().Count} "
                + $"{x.GetProperties().Count} {x.GetEvents().Count} {T(x.GetDeclaringType())} {x.GetLayout().Size} {x.GetInterfaceImplementations().Count}");
        foreach (var x in m.FieldDefinitions.Select(m.GetFieldDefinition))
        {
            yield return ("field", $"{x.Attributes} {S(x.Name)} {B(x.Signature)} {x.GetRelativeVirtualAddress()} {x.GetOffset()}");
            yield return ("marshal", B(x.GetMarshallingDescriptor()));
        }
        foreach (var x in m.MethodDefinitions.Select(m.GetMethodDefinition))
        {
            var hasIl = x.RelativeVirtualAddress != 0 && ((int)x.ImplAttributes & 3) == 0;
            var body = hasIl ? Text(image.GetMethodBody(x.RelativeVirtualAddress).GetILBytes()!) : "";
            yield return ("method", $"{x.Attributes} {S(x.Name)} {B(x.Signature)} {x.RelativeVirtualAddress} {S(x.GetImport().Name)} {body}");
        }
        foreach (var x in Rows(TableIndex.Param).Select(MetadataTokens.ParameterHandle).Select(m.GetParameter))
        {
            yield return ("parameter", $"{x.Attributes} {x.SequenceNumber} {S(x.Name)}");
            yield return ("marshal", B(x.GetMarshallingDescriptor()));
        }
        foreach (var x in m.MemberReferences.Select(m.GetMemberReference)) yield return ("member", $"{T(x.Parent)} {S(x.Name)} {B(x.Signature)}");
        foreach (var x in m.PropertyDefinitions.Select(m.GetPropertyDefinition)) yield return ("property", $"{S(x.Name)} {B(x.Signature)} {T(x.GetAccessors().Getter)}");
        foreach (var x in m.EventDefinitions.Select(m.GetEventDefinition)) yield return ("event", $"{S(x.Name)} {T(x.Type)}");
        foreach (var x in m.ExportedTypes.Select(m.GetExportedType)) yield return ("export", $"{S(x.Namespace)} {S(x.Name)} {T(x.Implementation)}");
        foreach (var x in Rows(TableIndex.Constant).Select(MetadataTokens.ConstantHandle).Select(m.GetConstant)) yield return ("constant", $"{T(x.Parent)} {B(x.Value)}");
        foreach (var row in Rows(TableIndex.TypeSpec)) yield return ("typespec", B(m.GetTypeSpecification(MetadataTokens.TypeSpecificationHandle(row)).Signature));
        foreach (var row in Rows(TableIndex.MethodSpec)) yield return ("methodspec", B(m.GetMethodSpecification(MetadataTokens.MethodSpecificationHandle(row)).Signature));
        foreach (var row in Rows(TableIndex.StandAloneSig)) yield return ("locals", B(m.GetStandaloneSignature(MetadataTokens.StandaloneSignatureHandle(row)).Signature));
        foreach (var x in Rows(TableIndex.GenericParam).Select(MetadataTokens.GenericParameterHandle).Select(m.GetGenericParameter))
            yield return ("generic", $"{T(x.Parent)} {S(x.Name)} {x.GetConstraints().Count}");
        foreach (var x in m.CustomAttributes.Select(m.GetCustomAttribute))
        {
            yield return ("attribute of", $"{T(x.Parent)} {T(x.Constructor)}");
            yield return ("attribute", B(x.Value));
        }
        foreach (var x in m.DeclarativeSecurityAttributes.Select(m.GetDeclarativeSecurityAttribute)) yield return ("security", B(x.PermissionSet));
        foreach (var x in m.ManifestResources.Select(m.GetManifestResource)) yield return ("resource", $"{S(x.Name)} {x.Attributes} {Text(Resources.Content(image, x))}");
        if (m.GetHeapSize(HeapIndex.UserString) == 0) yield break;
        yield return ("literals", Text([.. image.GetMetadata().GetContent(m.GetHeapMetadataOffset(HeapIndex.UserString), m.GetHeapSize(HeapIndex.UserString))]).TrimEnd('\0'));
    }
}
