using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.Json;

/// All that a file holds, as System.Reflection.Metadata reads it, in the form of test/support/dump.ts. Columns have
/// ECMA-335's names, a row is named by its token, and a member names its Owner. A table that the library only searches
/// is put together from a search for every key, so it comes out whole only if it is sorted.
class Dump(PEReader image, int rowsAtEachEnd)
{
    readonly MetadataReader reader = image.GetMetadataReader(MetadataReaderOptions.None);
    readonly Dictionary<string, List<object>> tables = [];
    readonly Dictionary<EntityHandle, int> owners = [];

    /// Every row is read. Of a long table, only so many at each end are given.
    public static object Of(string path, int rowsAtEachEnd = int.MaxValue / 2)
    {
        using var image = new PEReader(File.OpenRead(path));
        return new Dump(image, rowsAtEachEnd).Whole(path);
    }

    object Whole(string path)
    {
        Manifest();
        Types();
        Members();
        References();
        Annotations();
        var (coff, pe, cli) = (image.PEHeaders.CoffHeader, image.PEHeaders.PEHeader!, image.PEHeaders.CorHeader!);
        var indexes = Enum.GetValues<TableIndex>().Where(table => reader.GetTableRowCount(table) > 0);
        return new
        {
            Headers = new
            {
                coff.Machine, pe.Magic, pe.Subsystem, pe.ImageBase, image.PEHeaders.IsDll,
                Sections = image.PEHeaders.SectionHeaders.Select(section => section.Name).ToList(),
                HasImports = pe.ImportTableDirectory.Size > 0,
                CliFlags = cli.Flags,
                EntryPoint = cli.EntryPointTokenOrRelativeVirtualAddress,
                SlotSize = cli.StrongNameSignatureDirectory.Size,
                Runtime = reader.MetadataVersion,
            },
            RowCounts = indexes.ToDictionary(table => (int)table, reader.GetTableRowCount),
            Tables = JsonSerializer.SerializeToElement(tables),
            Bodies = reader.MethodDefinitions.Select(Body).OfType<object>().ToList(),
            Resources = reader.ManifestResources.Select(reader.GetManifestResource).Where(row => row.Implementation.IsNil)
                .Select(row => new { Name = Text(row.Name), Content = Convert.ToHexStringLower(Resources.Content(image, row)) }).ToList(),
            UserStrings = UserStrings(),
            Win32 = Win32(path),
        };
    }

    void Manifest()
    {
        var module = reader.GetModuleDefinition();
        Add("Module", new { Token = 1, module.Generation, Name = Text(module.Name), Mvid = Hex(module.Mvid), EncId = Hex(module.GenerationId), EncBaseId = Hex(module.BaseGenerationId) });
        Rows(TableIndex.Assembly, _ => reader.GetAssemblyDefinition(), (Token, row) => new
        {
            Token, HashAlgId = (uint)row.HashAlgorithm, MajorVersion = row.Version.Major, MinorVersion = row.Version.Minor,
            BuildNumber = row.Version.Build, RevisionNumber = row.Version.Revision, Flags = (uint)row.Flags,
            PublicKey = Hex(row.PublicKey), Name = Text(row.Name), Culture = Text(row.Culture),
        });
        Rows(TableIndex.File, handle => reader.GetAssemblyFile((AssemblyFileHandle)handle), (Token, row) =>
            new { Token, Flags = row.ContainsMetadata ? 0 : 1, Name = Text(row.Name), HashValue = Hex(row.HashValue) });
        Rows(TableIndex.ExportedType, handle => reader.GetExportedType((ExportedTypeHandle)handle), (Token, row) => new
        {
            Token, Flags = (uint)row.Attributes, TypeDefId = (uint)row.GetTypeDefinitionId(), TypeName = Text(row.Name),
            TypeNamespace = Text(row.Namespace), Implementation = Id(row.Implementation),
        });
        Rows(TableIndex.ManifestResource, handle => reader.GetManifestResource((ManifestResourceHandle)handle), (Token, row) =>
            new { Token, row.Offset, Flags = (uint)row.Attributes, Name = Text(row.Name), Implementation = Id(row.Implementation) });
    }

    void Types()
    {
        Rows(TableIndex.TypeDef, handle => reader.GetTypeDefinition((TypeDefinitionHandle)handle), (Token, row) =>
        {
            Own(Token, row.GetFields().Select(member => (EntityHandle)member));
            Own(Token, row.GetMethods().Select(member => (EntityHandle)member));
            Own(Token, row.GetEvents().Select(member => (EntityHandle)member));
            Own(Token, row.GetProperties().Select(member => (EntityHandle)member));
            Own(Token, row.GetInterfaceImplementations().Select(member => (EntityHandle)member));
            Own(Token, row.GetMethodImplementations().Select(member => (EntityHandle)member));
            Own(Token, row.GetGenericParameters().Select(member => (EntityHandle)member));
            Own(Token, row.GetDeclarativeSecurityAttributes().Select(member => (EntityHandle)member));
            if (row.GetLayout() is { IsDefault: false } layout) Add("ClassLayout", new { layout.PackingSize, ClassSize = layout.Size, Parent = Token });
            if (row.GetDeclaringType() is { IsNil: false } outer) Add("NestedClass", new { NestedClass = Token, EnclosingClass = Id(outer) });
            return new { Token, Flags = (uint)row.Attributes, TypeName = Text(row.Name), TypeNamespace = Text(row.Namespace), Extends = Id(row.BaseType) };
        });
        Rows(TableIndex.InterfaceImpl, handle => reader.GetInterfaceImplementation((InterfaceImplementationHandle)handle), (Token, row) =>
            new { Token, Class = Owner(Token), Interface = Id(row.Interface) });
        Rows(TableIndex.MethodImpl, handle => reader.GetMethodImplementation((MethodImplementationHandle)handle), (Token, row) =>
            new { Token, Class = Owner(Token), MethodBody = Id(row.MethodBody), MethodDeclaration = Id(row.MethodDeclaration) });
    }

    void Members()
    {
        Rows(TableIndex.Field, handle => reader.GetFieldDefinition((FieldDefinitionHandle)handle), (Token, row) =>
        {
            if (row.GetOffset() is >= 0 and var offset) Add("FieldLayout", new { Offset = offset, Field = Token });
            if (row.GetRelativeVirtualAddress() is not 0 and var address) Add("FieldRVA", new { RVA = address, Field = Token });
            Marshalling(Token, row.GetMarshallingDescriptor());
            Own(Token, [row.GetDefaultValue()]);
            return new { Token, Owner = Owner(Token), Flags = (ushort)row.Attributes, Name = Text(row.Name), Signature = Hex(row.Signature) };
        });
        Rows(TableIndex.MethodDef, handle => reader.GetMethodDefinition((MethodDefinitionHandle)handle), (Token, row) =>
        {
            Own(Token, row.GetParameters().Select(member => (EntityHandle)member));
            Own(Token, row.GetGenericParameters().Select(member => (EntityHandle)member));
            Own(Token, row.GetDeclarativeSecurityAttributes().Select(member => (EntityHandle)member));
            if (row.GetImport() is { Module.IsNil: false } import)
                Add("ImplMap", new { MappingFlags = (ushort)import.Attributes, MemberForwarded = Token, ImportName = Text(import.Name), ImportScope = Id(import.Module) });
            return new
            {
                Token, Owner = Owner(Token), RVA = row.RelativeVirtualAddress, ImplFlags = (ushort)row.ImplAttributes,
                Flags = (ushort)row.Attributes, Name = Text(row.Name), Signature = Hex(row.Signature),
            };
        });
        Rows(TableIndex.Param, handle => reader.GetParameter((ParameterHandle)handle), (Token, row) =>
        {
            Marshalling(Token, row.GetMarshallingDescriptor());
            Own(Token, [row.GetDefaultValue()]);
            return new { Token, Owner = Owner(Token), Flags = (ushort)row.Attributes, Sequence = row.SequenceNumber, Name = Text(row.Name) };
        });
        Rows(TableIndex.Event, handle => reader.GetEventDefinition((EventDefinitionHandle)handle), (Token, row) =>
        {
            var methods = row.GetAccessors();
            Semantics(Token, [(8, methods.Adder), (16, methods.Remover), (32, methods.Raiser), .. methods.Others.Select(other => (4, other))]);
            return new { Token, Owner = Owner(Token), EventFlags = (ushort)row.Attributes, Name = Text(row.Name), EventType = Id(row.Type) };
        });
        Rows(TableIndex.Property, handle => reader.GetPropertyDefinition((PropertyDefinitionHandle)handle), (Token, row) =>
        {
            var methods = row.GetAccessors();
            Semantics(Token, [(1, methods.Setter), (2, methods.Getter), .. methods.Others.Select(other => (4, other))]);
            Own(Token, [row.GetDefaultValue()]);
            return new { Token, Owner = Owner(Token), Flags = (ushort)row.Attributes, Name = Text(row.Name), Type = Hex(row.Signature) };
        });
        Rows(TableIndex.GenericParam, handle => reader.GetGenericParameter((GenericParameterHandle)handle), (Token, row) =>
        {
            Own(Token, row.GetConstraints().Select(member => (EntityHandle)member));
            return new { Token, Number = row.Index, Flags = (ushort)row.Attributes, Owner = Owner(Token), Name = Text(row.Name) };
        });
        Rows(TableIndex.GenericParamConstraint, handle => reader.GetGenericParameterConstraint((GenericParameterConstraintHandle)handle), (Token, row) =>
            new { Token, Owner = Owner(Token), Constraint = Id(row.Type) });
    }

    void References()
    {
        Rows(TableIndex.AssemblyRef, handle => reader.GetAssemblyReference((AssemblyReferenceHandle)handle), (Token, row) => new
        {
            Token, MajorVersion = row.Version.Major, MinorVersion = row.Version.Minor, BuildNumber = row.Version.Build,
            RevisionNumber = row.Version.Revision, Flags = (uint)row.Flags, PublicKeyOrToken = Hex(row.PublicKeyOrToken),
            Name = Text(row.Name), Culture = Text(row.Culture), HashValue = Hex(row.HashValue),
        });
        Rows(TableIndex.ModuleRef, handle => reader.GetModuleReference((ModuleReferenceHandle)handle), (Token, row) =>
            new { Token, Name = Text(row.Name) });
        Rows(TableIndex.TypeRef, handle => reader.GetTypeReference((TypeReferenceHandle)handle), (Token, row) =>
            new { Token, ResolutionScope = Id(row.ResolutionScope), TypeName = Text(row.Name), TypeNamespace = Text(row.Namespace) });
        Rows(TableIndex.MemberRef, handle => reader.GetMemberReference((MemberReferenceHandle)handle), (Token, row) =>
            new { Token, Class = Id(row.Parent), Name = Text(row.Name), Signature = Hex(row.Signature) });
        Rows(TableIndex.TypeSpec, handle => reader.GetTypeSpecification((TypeSpecificationHandle)handle), (Token, row) =>
            new { Token, Signature = Hex(row.Signature) });
        Rows(TableIndex.MethodSpec, handle => reader.GetMethodSpecification((MethodSpecificationHandle)handle), (Token, row) =>
            new { Token, Method = Id(row.Method), Instantiation = Hex(row.Signature) });
        Rows(TableIndex.StandAloneSig, handle => reader.GetStandaloneSignature((StandaloneSignatureHandle)handle), (Token, row) =>
            new { Token, Signature = Hex(row.Signature) });
    }

    void Annotations()
    {
        if (reader.IsAssembly)
            Own(Id(EntityHandle.AssemblyDefinition), reader.GetAssemblyDefinition().GetDeclarativeSecurityAttributes().Select(member => (EntityHandle)member));
        foreach (var parent in reader.CustomAttributes.Select(handle => reader.GetCustomAttribute(handle).Parent).Distinct())
            Own(Id(parent), reader.GetCustomAttributes(parent).Select(member => (EntityHandle)member));
        Rows(TableIndex.Constant, handle => reader.GetConstant((ConstantHandle)handle), (Token, row) =>
            new { Token, Type = row.TypeCode, Parent = Owner(Token), Value = Hex(row.Value) });
        Rows(TableIndex.DeclSecurity, handle => reader.GetDeclarativeSecurityAttribute((DeclarativeSecurityAttributeHandle)handle), (Token, row) =>
            new { Token, Action = (ushort)row.Action, Parent = Owner(Token), PermissionSet = Hex(row.PermissionSet) });
        Rows(TableIndex.CustomAttribute, handle => reader.GetCustomAttribute((CustomAttributeHandle)handle), (Token, row) =>
            new { Token, Parent = Owner(Token), Type = Id(row.Constructor), Value = Hex(row.Value) });
    }

    object? Body(MethodDefinitionHandle method)
    {
        var address = reader.GetMethodDefinition(method).RelativeVirtualAddress;
        if (address == 0) return null;
        var body = image.GetMethodBody(address);
        return new
        {
            Method = Id(method), body.MaxStack, Locals = Id(body.LocalSignature), InitLocals = body.LocalVariablesInitialized,
            Code = Convert.ToHexStringLower(body.GetILBytes()!),
            Clauses = body.ExceptionRegions.Select(clause =>
                new[] { (int)clause.Kind, clause.TryOffset, clause.TryLength, clause.HandlerOffset, clause.HandlerLength, Id(clause.CatchType) }),
        };
    }

    List<string> UserStrings()
    {
        var texts = new List<string>();
        for (var handle = reader.GetNextHandle(default(UserStringHandle)); !handle.IsNil; handle = reader.GetNextHandle(handle))
            texts.Add(reader.GetUserString(handle));
        return texts.FindAll(text => text != "");
    }

    /// System.Reflection.Metadata does not read these, so dnlib does.
    static List<object> Win32(string path)
    {
        using var file = new dnlib.PE.PEImage(File.ReadAllBytes(path));
        static object Name(dnlib.W32Resources.ResourceDirectoryEntry entry) => entry.Name.HasId ? entry.Name.Id : entry.Name.Name;
        return [..
            from type in file.Win32Resources?.Root.Directories ?? []
            from name in type.Directories
            from leaf in name.Data
            select new { Type = Name(type), Name = Name(name), Language = Name(leaf), Data = Convert.ToHexStringLower(leaf.CreateReader().ToArray()) }];
    }

    void Rows<Row>(TableIndex table, Func<EntityHandle, Row> get, Func<int, Row, object> columns)
    {
        for (int number = 1, count = reader.GetTableRowCount(table); number <= count; number++)
        {
            var handle = MetadataTokens.EntityHandle(table, number);
            var row = columns(Id(handle), get(handle));
            if (number <= rowsAtEachEnd || number > count - rowsAtEachEnd) Add(table.ToString(), row);
        }
    }

    void Add(string table, object row) => (tables.TryGetValue(table, out var rows) ? rows : tables[table] = []).Add(row);

    void Own(int owner, IEnumerable<EntityHandle> members)
    {
        foreach (var member in members.Where(member => !member.IsNil)) owners.Add(member, owner);
    }

    void Marshalling(int parent, BlobHandle descriptor)
    {
        if (!descriptor.IsNil) Add("FieldMarshal", new { Parent = parent, NativeType = Hex(descriptor) });
    }

    void Semantics(int association, (int Kind, MethodDefinitionHandle Method)[] methods)
    {
        foreach (var (kind, method) in methods.Where(pair => !pair.Method.IsNil))
            Add("MethodSemantics", new { Semantics = kind, Method = Id(method), Association = association });
    }

    int Owner(int token) => owners[MetadataTokens.EntityHandle(token)];
    static int Id(EntityHandle handle) => handle.IsNil ? 0 : MetadataTokens.GetToken(handle);
    string Text(StringHandle handle) => reader.GetString(handle);
    string Hex(BlobHandle handle) => Convert.ToHexStringLower(reader.GetBlobBytes(handle));
    string Hex(GuidHandle handle) => handle.IsNil ? "" : Convert.ToHexStringLower(reader.GetGuid(handle).ToByteArray());
}
