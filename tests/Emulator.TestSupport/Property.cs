using CsCheck;

namespace Emulator.TestSupport;

/// <summary>Property checks that draw the same cases on every run. CsCheck's own seed fixes only the first case.</summary>
internal static class Property
{
    public static void Holds<T>(this Gen<T> generator, Action<T> assert, int cases = 200)
    {
        for (var number = 0; number < cases; number++)
        {
            var seed = new PCG(1, RandomStream.Mix((ulong)number + 1)).ToString();
            generator.Sample(assert, seed: seed, iter: 1, threads: 1);
        }
    }
}
