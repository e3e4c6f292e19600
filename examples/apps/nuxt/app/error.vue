<template>
  <h1>Our own error page</h1>
</template>
