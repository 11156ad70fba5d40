namespace V2RDM;

/// <summary>
/// The request cannot be carried out as given: a bad file, an impossible spin, a problem too large for memory.
/// The message is one line that names the cause and the remedy, fit to show to a user.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(Remark remark, Exception? cause = null)
        : base(remark.ToString(), cause) => Remark = remark;

    internal InputException(FormattableString message, Exception? cause = null)
        : this(new Remark(message), cause) { }

    /// <summary>The message "problem; remedy."</summary>
    internal InputException(FormattableString problem, FormattableString remedy, Exception? cause = null)
        : this(new Remark(problem, remedy), cause) { }

    /// <summary>The message, for a front end that has its own names for the options.</summary>
    public Remark Remark { get; }
}
