using Emulator.EndToEnd.Tests.Cluster;
using Xunit.Abstractions;

[assembly: TestCollectionOrderer("Emulator.EndToEnd.Tests.LongestFirst", "Emulator.EndToEnd.Tests")]
[assembly: CollectionBehavior(MaxParallelThreads = 3)]

namespace Emulator.EndToEnd.Tests;

/// <summary>The cluster's tests run one after another and mostly wait for timeouts, so they begin first, with the others beside them.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection => collection.DisplayName != Hosts.Collection).ThenBy(collection => collection.DisplayName, StringComparer.Ordinal);
}
