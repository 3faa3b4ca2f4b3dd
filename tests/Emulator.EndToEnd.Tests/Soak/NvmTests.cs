using Microsoft.Data.Sqlite;

namespace Emulator.EndToEnd.Tests.Soak;

public sealed class NvmTests : IDisposable
{
    internal const string Plant = """
        buses: { main: 1M }
        nodes: { v: { device: ax021211, id: 20 } }

        """;

    internal const string Store = Plant + """
        steps: [ wait: 20ms, write: { v.0x2330.1: 777, v.0x1010.1: save }, lss: { node: v, id: 33, store: true } ]
        """;

    internal const string Recall = Plant + """
        steps: [ expect-frame: 721#00, { read: v.0x2330.1, equals: 777 } ]
        """;

    private readonly Scratch _scratch = new();

    public NvmTests()
    {
        _scratch.Write("store.yaml", Store);
        _scratch.Write("recall.yaml", Recall);
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_stored_value_and_an_lss_node_id_survive_into_a_new_process()
    {
        const string Awkward = "it's \"a\" ${db};é.db";
        _scratch.Canemu("run", "store.yaml", "--nvm", Awkward).With(0);
        _scratch.Canemu("run", "recall.yaml", "--nvm", Awkward).With(0);
        _scratch.Canemu("run", "recall.yaml").With(1);
    }

    [Fact]
    public void A_database_of_format_1_still_opens()
    {
        UseFixture();
        _scratch.Canemu("run", "recall.yaml", "--nvm", "n.db").With(0);
    }

    [Fact]
    public void Repeated_stores_do_not_grow_the_database()
    {
        UseFixture();
        var before = new FileInfo(_scratch.PathOf("n.db")).Length;
        _scratch.Write("p.yaml", Plant + "steps: [ wait: 20ms, { repeat: 200, steps: [ write: { v.0x1010.1: save } ] } ]");
        _scratch.Canemu("run", "p.yaml", "--nvm", "n.db").With(0);
        Assert.Equal(before, new FileInfo(_scratch.PathOf("n.db")).Length);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "a newer canemu")]
    [InlineData("PRAGMA application_id = 7", "another program")]
    [InlineData("UPDATE canemu_records SET snapshot = substr(snapshot, 1, 120)", "damaged")]
    [InlineData("UPDATE canemu_records SET snapshot = CAST(replace(snapshot, 'canemu-nvm 1', 'canemu-nvm 9') AS BLOB)", "a newer canemu")]
    [InlineData("UPDATE canemu_records SET serializer_id = 1", "damaged")]
    public void A_database_that_is_not_right_is_refused_and_left_untouched(string change, string cause)
    {
        UseFixture();
        Execute(change).Dispose();
        AssertRefused("store.yaml", 2, cause);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4096)]
    public void So_is_one_with_garbage_in_it(int offset)
    {
        UseFixture();
        var bytes = File.ReadAllBytes(_scratch.PathOf("n.db"));
        bytes.AsSpan(offset, 64).Fill(0xA5);
        File.WriteAllBytes(_scratch.PathOf("n.db"), bytes);
        AssertRefused("store.yaml", 2, "damaged");
    }

    [Fact]
    public void So_is_one_with_another_device_under_the_name()
    {
        UseFixture();
        _scratch.Write("other.yaml", Plant.Replace("ax021211", "axtc20co"));
        AssertRefused("other.yaml", 2, "another device, ax021211");
    }

    [Fact]
    public void A_locked_database_is_named()
    {
        UseFixture();
        using (Execute("BEGIN EXCLUSIVE"))
        {
            Assert.Contains("locked by another program", _scratch.Canemu("run", "store.yaml", "--nvm", "n.db").With(3).Error);
        }

        _scratch.Write("long.yaml", Plant + "steps: [ { repeat: forever, steps: [ wait: 1s, read: v.0x1000 ] } ]");
        using var first = Child.Canemu(_scratch.Root, "run", "long.yaml", "--for", "1000d", "--nvm", "n.db", "--log-level", "info");
        first.AwaitLine("is pre-operational");
        AssertRefused("store.yaml", 3, "locked by another canemu");
    }

    [Fact]
    public void A_full_disk_stops_the_run_and_keeps_what_was_stored()
    {
        UseFixture();
        _scratch.Write("p.yaml", Store.Replace("777", "888"));
        Assert.Contains("n.db", _scratch.CanemuWithFilesUpTo(kilobytes: 2, "run", "p.yaml", "--nvm", "n.db").With(3).Error);
        _scratch.Canemu("run", "recall.yaml", "--nvm", "n.db").With(0);
    }

    private void UseFixture() => File.Copy(Repository.PathOf("tests/Emulator.EndToEnd.Tests/Fixtures/nvm-format-1.db"), _scratch.PathOf("n.db"));

    private SqliteConnection Execute(string sql)
    {
        var connection = new SqliteConnection($"Data Source={_scratch.PathOf("n.db")};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
        return connection;
    }

    private void AssertRefused(string plant, int code, string cause)
    {
        var before = File.ReadAllBytes(_scratch.PathOf("n.db"));
        Assert.Contains(cause, _scratch.Canemu("run", plant, "--nvm", "n.db").With(code).Error);
        Assert.Equal(before, File.ReadAllBytes(_scratch.PathOf("n.db")));
    }
}
