using System.Collections.Concurrent;
using System.Reflection;
using System.Text;
using Emulator.CanOpen.Objects;

namespace Emulator.Simulation.Checkpoints;

internal enum ShapeKind
{
    /// <summary>Delegates, and whatever is marked <see cref="NotSavedAttribute"/>.</summary>
    Unsaved,
    Scalar,
    Text,

    /// <summary>An array of numbers, saved as its bytes.</summary>
    Numbers,

    /// <summary>A struct or record: nothing but its contents matters.</summary>
    Value,

    /// <summary>An object of any other class. It is filled in place where the new plant already has it, and may be referred to again.</summary>
    Part,
    Dictionary,
    ObjectDictionary,
    Array,
    Collection,
}

/// <param name="Name">The field's or property's name, without underscores and with a small first letter.</param>
/// <param name="IsConstant">Whether its constructor has given it its final value, which a plant built anew has too.</param>
internal sealed record SavedField(string Name, FieldInfo Info, StateShape Shape, bool IsConstant);

/// <summary>How the objects of one type go into a checkpoint.</summary>
internal sealed class StateShape
{
    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private const string BackingSuffix = ">k__BackingField";

    private static readonly ConcurrentDictionary<Type, StateShape> Shapes = new();

    private static readonly Type[] Collections =
        [typeof(List<>), typeof(Queue<>), typeof(HashSet<>), typeof(SortedSet<>), typeof(IReadOnlyList<>), typeof(IReadOnlyCollection<>)];

    private readonly Lazy<SavedField[]> _fields;

    private StateShape(Type type)
    {
        Type = type;
        var generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        var isDictionary = generic == typeof(Dictionary<,>) || generic == typeof(SortedDictionary<,>);
        Item = type.IsArray
            ? Of(type.GetElementType() ?? type)
            : isDictionary || Collections.Contains(generic) ? Of(type.GenericTypeArguments[^1]) : null;
        Key = isDictionary ? Of(type.GenericTypeArguments[0]) : null;
        Kind = type.IsDefined(typeof(NotSavedAttribute), inherit: true) || type.IsAssignableTo(typeof(Delegate)) || Item?.Kind == ShapeKind.Unsaved
            ? ShapeKind.Unsaved
            : type.IsPrimitive || type.IsEnum ? ShapeKind.Scalar
            : type == typeof(string) || type == typeof(StringBuilder) ? ShapeKind.Text
            : type == typeof(ObjectDictionary) ? ShapeKind.ObjectDictionary
            : type.IsArray ? (type.GetElementType() is { IsPrimitive: true } ? ShapeKind.Numbers : ShapeKind.Array)
            : isDictionary ? ShapeKind.Dictionary
            : Item is not null ? ShapeKind.Collection
            : type.IsValueType || type.GetMethod("<Clone>$") is not null ? ShapeKind.Value
            : ShapeKind.Part;
        _fields = new Lazy<SavedField[]>(FindFields);
    }

    public Type Type { get; }

    public ShapeKind Kind { get; }

    public StateShape? Item { get; }

    public StateShape? Key { get; }

    /// <summary>Those that own parts come first, so that a part is met where it lives before it is met as a reference.</summary>
    public SavedField[] Fields => _fields.Value;

    /// <summary>A struct around one number, such as a time, is saved as that number.</summary>
    public bool IsWrapper => Type.IsValueType && Fields is [{ Shape.Kind: ShapeKind.Scalar }];

    private bool HoldsParts => Kind == ShapeKind.Part || Item?.HoldsParts == true;

    private bool IsImmutable =>
        Kind is ShapeKind.Scalar or ShapeKind.Value || Type == typeof(string) || (Kind == ShapeKind.Collection && Type.IsInterface && !HoldsParts);

    public static StateShape Of(Type type) => Shapes.GetOrAdd(Nullable.GetUnderlyingType(type) ?? type, found => new StateShape(found));

    private static bool IsSaved(FieldInfo field, string name) =>
        !field.IsDefined(typeof(NotSavedAttribute))
        && (!field.Name.StartsWith('<')
            || (field.Name.EndsWith(BackingSuffix, StringComparison.Ordinal)
                && field.DeclaringType?.GetProperty(name, Declared)?.IsDefined(typeof(NotSavedAttribute)) != true));

    private SavedField[] FindFields()
    {
        if (Type.Namespace?.StartsWith("System", StringComparison.Ordinal) == true && !Type.IsValueType)
        {
            throw new NotSupportedException($"a checkpoint cannot hold a {Type.Name}");
        }

        var fields = new List<SavedField>();
        for (var type = Type; type is not null; type = type.BaseType)
        {
            foreach (var field in type.GetFields(Declared).OrderBy(field => field.MetadataToken))
            {
                var bare = field.Name.Replace(BackingSuffix, "").TrimStart('<', '_');
                if (IsSaved(field, bare) && Of(field.FieldType) is { Kind: not ShapeKind.Unsaved } shape)
                {
                    var name = char.ToLowerInvariant(bare[0]) + bare[1..];
                    name = fields.Exists(other => other.Name == name) ? $"{type.Name}.{field.Name}" : name;
                    fields.Add(new SavedField(name, field, shape, field.IsInitOnly && shape.IsImmutable));
                }
            }
        }

        return [.. fields.OrderBy(field => !field.Info.IsInitOnly ? 2 : field.Shape.Kind is ShapeKind.Collection or ShapeKind.Dictionary ? 1 : 0)];
    }
}
