namespace V2RDM;

/// <summary>
/// The request cannot be carried out as given: a bad file, an impossible spin, a problem too large for memory.
/// The message is one line that names the cause and the remedy, fit to show to a user.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(FormattableString message, Exception? cause = null)
        : base(FormattableString.Invariant(message).ReplaceLineEndings(" "), cause) { }

    /// <summary>The message "problem; remedy."</summary>
    internal InputException(FormattableString problem, FormattableString remedy, Exception? cause = null)
        : this($"{problem}; {remedy}.", cause) { }
}
