import type { VNode } from "preact";

function onSubmit(event: SubmitEvent): void {
  event.preventDefault();
  localStorage.setItem("token", `${new FormData(event.target as HTMLFormElement).get("token")}`.trim());
  location.reload();
}

export function TokenForm(): VNode {
  return (
    <form class="notice" onSubmit={onSubmit}>
      <h2>These logs need a token</h2>
      {localStorage.getItem("token") && <p class="bad" role="alert">The token that this browser has was refused.</p>}
      <p>
        For <code>wide ui</code>, it follows the <code>#</code> in the address that was printed. For{" "}
        <code>wide serve</code>, it is the token for reading that the server was started with.
      </p>
      <div class="toolbar">
        <input class="input" name="token" type="password" aria-label="Token" required autofocus />
        <button type="submit" class="button primary">Open</button>
      </div>
    </form>
  );
}
