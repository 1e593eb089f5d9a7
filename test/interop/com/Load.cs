// Loads every type of every assembly in a folder, lays out each struct, and compiles each method that has code.
using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

static class Load
{
    const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    public static void All(string folder)
    {
        foreach (var path in Directory.GetFiles(folder, "*.dll"))
        {
            var types = Assembly.LoadFrom(path).GetTypes();
            foreach (var type in types)
                try { Check(type); }
                catch (Exception error) { Console.WriteLine($"FAILED {type}: {error.Message}"); }
            Console.WriteLine($"{Path.GetFileName(path)} {types.Length}");
        }
    }

    static void Check(Type type)
    {
        type.GetCustomAttributes(false);
        if (type.IsValueType && !type.IsEnum) Marshal.SizeOf(type);
        foreach (var field in type.GetFields(Declared).Where(field => field.IsLiteral)) field.GetRawConstantValue();
        foreach (var property in type.GetProperties(Declared)) property.GetIndexParameters();
        foreach (var method in type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)))
        {
            method.GetCustomAttributes(false);
            foreach (var parameter in method.GetParameters().Where(parameter => parameter.IsOptional)) _ = parameter.RawDefaultValue;
            if (method.GetMethodBody() != null) RuntimeHelpers.PrepareMethod(method.MethodHandle);
        }
    }
}
